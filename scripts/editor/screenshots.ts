// Makes the pictures in docs/images, from the built editor.
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { LAPTOP, launchChromium, settled, startEditor } from "./running.ts";

const ORDERS = ["test/fixtures/editor/orders.csv", "test/fixtures/editor/orders.xsd"];
const INVOICES = ["examples/recipe-peppol-invoice/input.csv", "examples/recipe-peppol-invoice/mapping.yaml"];
const browser = await launchChromium();

async function picture(
  name: string,
  files: string[],
  args: string[],
  colorScheme: "light" | "dark",
  prepare: (page: Page) => Promise<void>,
): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "rowtree-picture-"));
  for (const file of files) copyFileSync(file, join(folder, basename(file)));
  const editor = await startEditor(folder, args);
  try {
    const page = await browser.newPage({ viewport: { ...LAPTOP, height: 800 }, colorScheme });
    await page.goto(editor.address);
    await page.getByRole("tree").waitFor();
    await prepare(page);
    await settled(page);
    await page.screenshot({ path: `docs/images/${name}.png` });
  } finally {
    await editor.stop();
    rmSync(folder, { recursive: true });
  }
}

function row(page: Page, id: string): Locator {
  return page.locator(`[data-node$="${id}"]`).first();
}

try {
  await picture("editor", ORDERS, ["orders.yaml", "orders.csv", "--xsd", "orders.xsd"], "light", async (page) => {
    await page.getByRole("button", { name: "Speed" }).dragTo(row(page, "/Service"));
    await page.getByRole("button", { name: "Translate its values" }).click();
    for (const [cell, code] of Object.entries({ express: "S1", normal: "S2" })) {
      await page.getByLabel(cell).selectOption(code);
      await settled(page);
    }
    await page.getByRole("button", { name: "That is right" }).click();
    await page.getByRole("button", { name: "Order No", exact: true }).scrollIntoViewIfNeeded();
    await settled(page);
    await page.locator(".result-value", { hasText: "24.95" }).first().hover();
  });

  await picture("editor-recipe", INVOICES, ["mapping.yaml", "input.csv"], "dark", async (page) => {
    await row(page, "dueDate").click();
    await page.getByRole("button", { name: /high confidence/ }).waitFor();
  });

  await picture(
    "editor-text",
    ["examples/orders/input.csv", "examples/orders/mapping.yaml"],
    ["mapping.yaml", "input.csv"],
    "light",
    async (page) => {
      await page.getByRole("tab", { name: "Mapping text" }).click();
      await page.getByText("${placed}").click();
      await page.keyboard.press("End");
      for (const key of ["ArrowLeft", "Backspace", "s", "Escape"]) await page.keyboard.press(key);
      await settled(page);
      await page.locator(".cm-lintRange-error").first().hover();
      await page.locator(".cm-tooltip-lint").waitFor();
    },
  );
} finally {
  await browser.close();
}
