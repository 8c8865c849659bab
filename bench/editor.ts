// How quickly the editor starts and follows an edit, with the UBL schema and an input of 100 MB. It reads that schema
// from ../shared/public, as `npm run conformance` does, and needs Chromium. After `npm run build`:
//
//   node bench/editor.ts [runs]
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { LAPTOP, launchChromium, settled, startEditor } from "../scripts/editor/running.ts";
import { printTable } from "./table.ts";
import { seeded } from "./tables/generator.ts";
import { INVOICE_LINES } from "./tables/invoice-lines.ts";

const SCHEMA = join(import.meta.dirname, "../../shared/public/xsd/ubl-2.1-invoice/maindoc/UBL-Invoice-2.1.xsd");
const BYTES = 100e6;
const LINES_PER_INVOICE = 5;
const EDITS = 10;
const SEARCHES = ["buyer city", "payment terms", "tax amount"];

const folder = mkdtempSync(join(tmpdir(), "rowtree-bench-"));
const times = new Map<string, number[]>();

function record(name: string, ms: number): void {
  times.set(name, [...(times.get(name) ?? []), ms]);
}

function writeInput(): void {
  const rowAt = INVOICE_LINES.rows(seeded(1), 1_000_000);
  appendFileSync(join(folder, "in.csv"), `${INVOICE_LINES.header.join(",")}\n`);
  for (let row = 0, bytes = 0; bytes < BYTES; ) {
    const lines = Array.from({ length: 10_000 }, () => {
      const cells = [`INV-${Math.floor(row / LINES_PER_INVOICE)}`, ...rowAt(row++).slice(1)];
      return `${cells.map((cell) => `"${cell}"`).join(",")}\n`;
    }).join("");
    appendFileSync(join(folder, "in.csv"), lines);
    bytes += Buffer.byteLength(lines);
  }
}

/** Code for the page, which gives the time. Playwright's own waiting looks too seldom for this. */
function firstFrameWhen(condition: string): string {
  return `new Promise((resolve) => {
    const look = () => (${condition}) ? resolve(performance.now()) : requestAnimationFrame(look);
    look();
  })`;
}

/** From the last key that `press` sends to the first frame in which the element has the text, on the page's own clock. */
async function timeUntil(page: Page, selector: string, text: string, press: () => Promise<void>): Promise<number> {
  const hasText = `document.querySelector(${JSON.stringify(selector)})?.textContent.includes(${JSON.stringify(text)})`;
  await page.evaluate(`{
    addEventListener("keydown", (event) => (window.pressedAt = event.timeStamp), true);
    window.shownAt = ${firstFrameWhen(hasText)};
    undefined;
  }`);
  await press();
  return page.evaluate<number>("shownAt.then((at) => at - pressedAt)");
}

async function measureEdits(page: Page): Promise<void> {
  const { keyboard } = page;
  await page.locator('[data-node="Invoice/ID"]').click();
  await page.getByRole("radio", { name: "Constant" }).check();
  for (let edit = 0; edit < EDITS; edit++) {
    await page.getByRole("textbox", { name: "Constant" }).fill(`form-${edit}`);
    record(
      "An edit in the form, to the result",
      await timeUntil(page, ".result .cm-content", `form-${edit}`, () => keyboard.press("Enter")),
    );
    await settled(page);
  }
  for (const query of SEARCHES) {
    await page.getByRole("searchbox").fill(query.slice(0, -1));
    await settled(page);
    const started = performance.now();
    await keyboard.press(query.slice(-1));
    await settled(page);
    record("A key in the search, to its matches", performance.now() - started);
  }
  await page.getByRole("tab", { name: "Mapping text" }).click();
  await page.locator(".mapping .cm-line", { hasText: "form-" }).click();
  await keyboard.press("End");
  for (let edit = 1; edit <= EDITS; edit++) {
    const expected = `form-${EDITS - 1}${"-".repeat(edit)}<`;
    record(
      "A key in the text, to the result",
      await timeUntil(page, ".result .cm-content", expected, () => keyboard.press("-")),
    );
    await settled(page);
  }
}

const browser = await launchChromium();
try {
  writeInput();
  for (let run = 0; run < Number(process.argv[2] ?? 5); run++) {
    const page = await browser.newPage({ viewport: LAPTOP });
    const started = performance.now();
    const editor = await startEditor(folder, ["in.csv", "--xsd", SCHEMA]);
    try {
      await page.goto(editor.address);
      const shown = ["[role=treeitem]", ".grid td", ".result-value"].map((each) => `document.querySelector("${each}")`);
      await page.evaluate(firstFrameWhen(shown.join(" && ")));
      record("The command, to the table, the tree and the result", performance.now() - started);
      await settled(page);
      record("The command, to the list of problems", performance.now() - started);
      await measureEdits(page);
    } finally {
      await page.close();
      await editor.stop();
    }
  }
  printTable(
    ["From", "Median ms", "Slowest ms"],
    [...times].map(([name, all]) => {
      const sorted = all.toSorted((a, b) => a - b);
      return [name, sorted[Math.floor(sorted.length / 2)].toFixed(0), sorted[sorted.length - 1].toFixed(0)];
    }),
  );
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
