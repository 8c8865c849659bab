// The built editor in a real Chromium, and what a user does there with the mouse.
import { execFileSync } from "node:child_process";
import { AxeBuilder } from "@axe-core/playwright";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { LAPTOP, launchChromium, settled, startEditor } from "../../scripts/editor/running.ts";
import { folderWith } from "../cli/running.ts";

let browser: Awaited<ReturnType<typeof launchChromium>>;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser.close());

/** Fails the test on any error in the page, on a breach of its content security policy, and on a request to elsewhere. */
export async function browsing(files, args = []) {
  const folder = folderWith(files);
  const editor = await startEditor(folder.cwd, args);
  const context = await browser.newContext({ viewport: LAPTOP });
  const page = await context.newPage();
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => message.type() === "error" && !message.text().includes("status of 4") && faults.push(message.text()),
  );
  page.on("dialog", (dialog) => faults.push(`a dialog: ${dialog.message()}`));
  page.on(
    "request",
    (request) =>
      request.url().startsWith(editor.address) || request.url().startsWith("data:") || faults.push(request.url()),
  );
  onTestFinished(async () => {
    await context.close();
    await editor.stop();
    expect(faults).toEqual([]);
  });
  await page.goto(editor.address);
  await settled(page);

  const details = page.getByRole("region", { name: "Details" });
  const act = async (action) => {
    await action;
    await settled(page);
  };
  const user = {
    ...folder,
    page,
    act,
    details,
    row: (id) => page.locator(`[role="treeitem"][data-node$=${JSON.stringify(id)}]`).first(),
    select: (id) => act(user.row(id).locator(".name").click()),
    click: (name) =>
      act(
        page
          .getByRole("button", { name, exact: typeof name === "string" })
          .last()
          .click(),
      ),
    choose: (label, option) =>
      act(page.getByLabel(label, { exact: true }).and(page.locator("select")).selectOption(option)),
    async type(label, text) {
      await page.getByLabel(label, { exact: true }).and(page.locator("input:not([type=radio])")).fill(text);
      await act(page.keyboard.press("Enter"));
    },
    kind: (name) => details.getByRole("radio", { name }).check(),
    drag: (column, id) => act(page.getByRole("button", { name: column, exact: true }).dragTo(user.row(id))),
    async constant(id, text) {
      await user.select(id);
      await user.kind("Constant");
      if (await details.locator(".value-form select").count()) await user.choose("Constant", { value: text });
      else await user.type("Constant", text);
    },
    async formula(id, formula) {
      await user.select(id);
      await user.kind("Formula");
      await user.type("Formula", formula);
    },
    async sum(id, column, times) {
      await user.select(id);
      await user.kind("Total");
      await user.choose("Total", "Sum");
      await user.choose("Of column", column);
      await user.choose("Multiplied by", times);
    },
    async saveAs(name) {
      await user.click("Save");
      await user.type("File name", name);
    },
    problems: () => page.getByRole("region", { name: "Problems" }).locator(".message").allTextContents(),
    /** CodeMirror draws only the lines that are in sight, so a text is copied out of it as a user would. */
    async textOf(label) {
      await page.getByRole("textbox", { name: label }).focus();
      await page.keyboard.press("ControlOrMeta+a");
      await context.grantPermissions(["clipboard-read"]);
      await page.keyboard.press("ControlOrMeta+c");
      await page.keyboard.press("ArrowLeft");
      return page.evaluate(() => navigator.clipboard.readText());
    },
    result: async () => (await user.textOf("The result")).replace(/\n */g, ""),
    /** In light and in dark. */
    async expectAccessible() {
      for (const colorScheme of ["dark", "light"]) {
        await page.emulateMedia({ colorScheme });
        const { violations } = await new AxeBuilder({ page }).analyze();
        const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
        expect(
          serious.map(({ id, nodes }) => `${colorScheme} ${id}: ${nodes[0].html} ${nodes[0].failureSummary}`),
        ).toEqual([]);
      }
    },
    /** Throws unless xmllint accepts the files. */
    xmllint: (names, schema?) =>
      execFileSync("xmllint", ["--noout", "--nonet", ...(schema ? ["--schema", schema] : []), ...names], {
        cwd: folder.cwd,
        stdio: "pipe",
        env: { ...process.env, XML_CATALOG_FILES: "catalog.xml" },
      }),
  };
  return user;
}
