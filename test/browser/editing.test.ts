import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { manyRows } from "../cli/running.ts";
import { ORDERS } from "../editor/editing.ts";
import { browsing } from "./browsing.ts";

const BY_HAND = `# Orders for the warehouse.
version:    1
schema: orders.xsd   # theirs, of March
input: { skip: 2 }

fields:
    qty:   { column: Qty, type: integer }   # never a fraction
    price: { column: Unit Price, type: decimal, locale: de-DE }
    day:   { column: Order Date, type: date }

namespaces: { default: 'urn:example:orders' }
document:
    OrderBatch[@version='2.0']:
        comment(): made by hand
        Sender: 'Lamps'   # as registered
        Order:
            $group: { adjacent: Order No }
            $check: count() < 100
            Number: \${Order No}
            Date: \${day}
            Buyer/Name: \${Customer}
            # Always the slow one, for now.
            Service: S2
            Line: { $each: row, $sort: -qty, Item: "\${Article}", Quantity: "\${qty}", UnitPrice: "\${price}" }
            Total[@currency='EUR']: \${=sum(qty * price)}
        LineCount: \${=count()}
# The end.
`;
const FILES = { ...ORDERS, "m.yaml": BY_HAND };
const ARGS = ["m.yaml", "input.csv"];

async function typeAtEnd(user, text) {
  await user.page.getByRole("tab", { name: "Mapping text" }).click();
  await user.page.getByRole("textbox", { name: "The mapping's text" }).focus();
  await user.page.keyboard.press("ControlOrMeta+End");
  await user.act(user.page.keyboard.type(text));
}

test("a hand-written mapping keeps its comments, its layout and what the tree cannot show", async () => {
  const user = await browsing({ ...FILES, "m.yaml": BY_HAND.replaceAll("\n", "\r\n") }, ARGS);
  expect(await user.problems()).toEqual([]);
  await user.constant("/Sender", "Lamps & Leaves");
  await user.act(user.row("/Buyer").getByText("optional").click());
  await user.drag("City", "/Buyer/City");
  await user.click("Save");
  const expected = BY_HAND.replace("'Lamps'", "Lamps & Leaves").replace(
    "${Customer}\n",
    () => "${Customer}\n            Buyer/City:\n                $empty: omit\n                $value: ${City}\n",
  );
  expect(user.read("m.yaml")).toBe(expected.replaceAll("\n", "\r\n"));
  expect(await user.problems()).toEqual([]);
});

test("a change in either view shows in the other, and Undo walks back through both", async () => {
  const user = await browsing(FILES, ARGS);
  const { page, act } = user;
  await user.constant("/Sender", "From the tree");
  await typeAtEnd(user, "where: qty > 5");
  expect(await user.textOf("The mapping's text")).toContain("Sender: From the tree   # as registered");
  expect(await user.result()).toContain("<LineCount>3</LineCount>");
  expect(await page.getByText("where leaves it out").count()).toBe(3);

  await page.getByRole("tab", { name: "Target" }).click();
  await user.constant("/Service", "S1");
  await act(page.keyboard.press("ControlOrMeta+z"));
  expect(await user.row("/Service").textContent()).toContain("S2");
  while ((await user.result()).includes("From the tree")) await user.click("Undo");
  expect(await page.getByRole("banner").textContent()).toContain("Saved");
  await user.click("Redo");
  expect(await user.row("/Sender").textContent()).toContain("From the tree");
});

test("the text has completion, and inline errors with their fixes", async () => {
  const user = await browsing(FILES, ARGS);
  const { page, act } = user;
  await typeAtEnd(user, "wher");
  await page.getByRole("option", { name: /^where/ }).click();
  await act(page.keyboard.type("length(Custmer) > 0"));
  expect(await page.locator(".cm-lintRange-error").allTextContents()).toEqual(["length(Custmer) > 0"]);
  await user.expectAccessible();
  await user.click("Change to Customer");
  expect(await user.textOf("The mapping's text")).toContain("where: length(Customer) > 0");
  expect(await user.problems()).toEqual([]);

  await typeAtEnd(user, "\n[");
  expect(await page.getByRole("region", { name: "Result" }).textContent()).toContain("This is an earlier result");
  await page.getByRole("tab", { name: "Target" }).click();
  await act(page.locator(".problem").first().click());
  expect(await page.locator(".cm-activeLine").textContent()).toContain("[");
});

test("pointing at a value shows its cell and its line of the mapping, in XML and in JSON", async () => {
  const user = await browsing(FILES, ARGS);
  const { page, act } = user;
  for (const format of ["XML", "JSON"]) {
    await act(page.getByRole("radio", { name: format }).check());
    await page.locator(".result-value", { hasText: "2026-03-14" }).hover();
    await expect
      .poll(() => page.getByRole("status", { name: "Where the value comes from" }).textContent())
      .toBe("Table line 4Order Date: “14.03.2026”Mapping line 20Date: ${day}");
    await expect.poll(() => page.locator("td.is-pointed").textContent()).toBe("14.03.2026");
  }
  await act(page.locator(".result-value", { hasText: "2026-03-14" }).click());
  expect(await user.details.getByRole("heading").textContent()).toBe("Date");
});

test("hostile text in cells, names, documentation and file names stays text", async () => {
  const attack = "<img src=x onerror=alert(1)><script>alert(2)</script>";
  const escaped = attack.replaceAll("<", "&lt;");
  const schema = `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="all"><xs:complexType><xs:sequence>
    <xs:element name="row" maxOccurs="unbounded"><xs:annotation><xs:documentation>${escaped}</xs:documentation></xs:annotation>
      <xs:simpleType><xs:restriction base="xs:string"><xs:enumeration value="${escaped}"/></xs:restriction></xs:simpleType>
    </xs:element></xs:sequence></xs:complexType></xs:element></xs:schema>`;
  const table = "'<b onclick=alert(3)>$(reboot).csv";
  const mapping = "version: 1\nschema: s.xsd\ninput: { header: true }\ndocument:\n  all/row: { $each: row }\n";
  const user = await browsing(
    { [table]: `id,${attack}\n1,${attack}\n2,]]><svg onload=alert(4)>\n`, "s.xsd": schema, "m.yaml": mapping },
    ["m.yaml", table],
  );
  const { page } = user;
  await user.drag(attack, "/row");
  await user.click("Translate its values to codes");
  await page.locator(".result-value").first().hover();
  expect(await user.details.locator(".documentation").textContent()).toBe(attack);
  expect(await page.getByRole("cell").allTextContents()).toContain(attack);
  expect(await user.problems()).toEqual([expect.stringContaining("<svg onload=alert(4)>")]);
  expect(await user.result()).toContain("<row>&lt;img src=x onerror=alert(1)&gt;");
  await user.choose("]]><svg onload=alert(4)>", attack);
  await page.getByRole("button", { name: "Convert" }).click();
  expect(await page.locator("dialog pre").first().textContent()).toContain(
    "convert ''\\''<b onclick=alert(3)>$(reboot).csv' -m",
  );
  expect(
    await page
      .locator("body :is(script, b, [onerror], [onload], [onclick], img:not([src='icon.svg']):not(.cm-widgetBuffer))")
      .count(),
  ).toBe(0);
});

test("a save does not overwrite a change on the disk, unless the user says so", async () => {
  const user = await browsing(FILES, ARGS);
  const theirs = BY_HAND.replace("Service: S2", "Service: S1");
  await user.constant("/Sender", "Mine");
  user.write("m.yaml", theirs);
  await user.click("Save");
  expect(user.read("m.yaml")).toBe(theirs);
  await user.expectAccessible();
  await user.click("Take the file from the disk");
  expect(await user.result()).toMatch(/<Sender>Lamps<.*<Service>S1</);
  await user.click("Undo");
  user.write("m.yaml", `${theirs}# again\n`);
  await user.click("Save");
  await user.click("Overwrite it");
  expect(user.read("m.yaml")).toContain("Sender: Mine");
});

test("the table's settings correct how it is read", async () => {
  const user = await browsing(
    {
      "a.xlsx": readFileSync("test/fixtures/workbooks/two-sheets.xlsx"),
      "b.csv": Buffer.from("a;b|c\n\xb9;2|3\n", "latin1"),
    },
    ["a.xlsx"],
  );
  expect(await user.problems()).toContainEqual(expect.stringContaining("Several sheets"));
  await user.click("How to read it");
  await user.expectAccessible();
  await user.choose("Sheet", { index: 1 });
  expect(await user.problems()).toEqual([]);
  await user.choose("Sheet", { index: 0 });
  await user.click("a.xlsx");
  await user.click("b.csv");
  await user.click(/^Read as/);
  await user.choose("Delimiter", "pipe");
  await user.choose("Encoding", "Central European (windows-1250)");
  await user.choose("Header", "There are no names");
  expect(await user.page.getByRole("cell").allTextContents()).toEqual(["a;b", "c", "ą;2", "3"]);
});

test("the steps to deploy a workbook's mapping tell the service to take workbooks", async () => {
  const files = {
    "a.xlsx": readFileSync("test/cases/xlsx-input/input.xlsx"),
    "m.yaml": readFileSync("test/cases/xlsx-input/mapping.yaml"),
  };
  const { page } = await browsing(files, ["m.yaml", "a.xlsx"]);
  await page.getByRole("button", { name: "Convert" }).click();
  expect(await page.getByText("npx cdk").textContent()).toContain(`npm run deploy -- -c 'include=["*.csv", "*.xlsx"]'`);
});

test("what is typed right after F8 goes into the next value's form, however slow the server is", async () => {
  const user = await browsing({ ...FILES, "m.yaml": BY_HAND.replace(/ +(Sender|Number): .*\n/g, "") }, ARGS);
  const { page, act } = user;
  await user.select("/Sender");
  await user.kind("Constant");
  await page.keyboard.type("Lamps");
  const { promise: typed, resolve } = Promise.withResolvers();
  await page.route("**/api/target", (route) => typed.then(() => route.continue()).catch(() => {}));
  await page.keyboard.press("F8");
  await page.keyboard.type("Rossi ");
  await act(resolve());
  await page.keyboard.type("Srl");
  await act(page.keyboard.press("Enter"));
  expect(await user.result()).toContain("<Sender>Lamps</Sender><Order><Number>Rossi Srl</Number>");
});

test("the panels can be resized, with the mouse and with the keyboard", async () => {
  const { page } = await browsing(FILES, ARGS);
  const box = () => page.getByRole("region", { name: "Mapping", exact: true }).boundingBox();
  const before = await box();
  await page.getByRole("separator", { name: /Height/ }).hover({ position: { x: 50, y: 4 } });
  await page.mouse.down();
  await page.mouse.move(50, 600);
  await page.mouse.up();
  await page.getByRole("separator", { name: /Width/ }).press("ArrowLeft");
  await expect.poll(async () => (await box()).width).toBeLessThan(before.width - 10);
  expect((await box()).height).toBeGreaterThan(before.height + 50);
});

test("a total of the first rows says so, and Convert has them all", async () => {
  const user = await browsing(
    { "big.csv": manyRows(50_000), "m.yaml": "version: 1\ndocument:\n  all: ${=count()}\n" },
    ["m.yaml", "big.csv"],
  );
  const { page } = user;
  expect(await page.getByRole("textbox", { name: "The result" }).textContent()).toContain(
    "<all>200first rows only</all>",
  );
  await page.getByRole("button", { name: "Convert" }).click();
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("link", { name: "Download big.xml" }).click(),
  ]);
  expect(readFileSync(await download.path(), "utf8")).toContain("<all>50000</all>");
});

test("a preview that does not end can be cancelled, and the page goes on", async () => {
  const files = {
    "in.csv": "id,name\n1,Ada\n",
    "m.yaml": "version: 1\ndocument:\n  all: ${name}\n",
    "a.mjs": "export function endless() { for (;;); }",
  };
  const user = await browsing(files, ["m.yaml", "in.csv", "--adapters", "a.mjs"]);
  const { page } = user;
  await page.getByRole("tab", { name: "Mapping text" }).click();
  await page.getByRole("textbox", { name: "The mapping's text" }).press("ControlOrMeta+End");
  await page.keyboard.insertText("fields: { name: { adapter: endless } }");
  await page.getByRole("button", { name: "Cancel" }).click();
  await page.getByText("The preview was cancelled.").waitFor();
  await user.click("Undo");
  expect(await user.result()).toContain("<all>Ada</all>");
});
