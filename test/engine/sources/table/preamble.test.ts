import { expect, test } from "vitest";
import { attempt, COMPACT, faultsOf, run } from "../../run/harness.ts";

const TABLE = "Date,Payee,Amount,Memo\n2026-03-01,Shop,4.20,x\n2026-03-02,Rent,7.00,y\n";
const mappingFor = (call, input = "{}") => `input: ${input}\n${COMPACT}document: { r: '\${=${call}}' }`;

test.each([
  ["Account: 123\n", "account", "123"],
  ["Account No:,123,,\n", "account_no", "123"],
  ['"Account","DE 1, 2"\n', "Account:", "DE 1, 2"],
  ["Period: March 1, 2026,,\n", "Period", "March 1, 2026"],
  ["Exported: 2026-03-14 10:30:00\n", "Exported", "2026-03-14 10:30:00"],
  ["# Source: https://example.org/?a=1\n", "Source", "https://example.org/?a=1"],
  ["From:,2026-03-01,To:,2026-03-31\n\n", "To", "2026-03-31"],
  ["账号：A7\n", "账号", "A7"],
  ["Owner: Stone & <Sons>\n", "Owner", "Stone &amp; &lt;Sons&gt;"],
])("%j", async (above, key, value) => {
  expect((await run(mappingFor(`preamble("${key}")`), above + TABLE)).xml).toBe(`<r>${value}</r>\n`);
});

test.each(["{ skip: 2 }", '{ comment: "#" }'])("reads the lines that %s passes over", async (input) => {
  const { xml } = await run(mappingFor('preamble("Run")', input), `# 5" nails,"\n# Run: 7\n${TABLE}`);
  expect(xml).toBe("<r>7</r>\n");
});

test("a field gives it a type", async () => {
  const yaml = `${COMPACT}fields: { day: { expr: preamble("Day"), type: date } }\ndocument: { r: "\${day}" }`;
  expect((await run(yaml, `Day: 31.03.2026\n${TABLE}`)).xml).toBe("<r>2026-03-31</r>\n");
});

test("a key that is not there fails the file, unless there is a default", async () => {
  const text = `Account: 1\nOwner: Ada\n${TABLE}`;
  const { error } = await attempt(mappingFor('preamble("Branch")'), text);
  expect(error).toMatchObject({ code: "MISSING_PREAMBLE", message: expect.stringContaining('"Account", "Owner"') });
  expect((await run(mappingFor(/preamble\(.*\)/.exec(error.hint)[0]), text)).xml).toBe("<r/>\n");
  expect((await run(mappingFor('preamble("Branch", "none")'), text)).xml).toBe("<r>none</r>\n");
});

test("a key with two values fails the file", async () => {
  const { error } = await attempt(mappingFor('preamble("Account")'), `Account: 1\nAccount: 2\n${TABLE}`);
  expect(error.code).toBe("AMBIGUOUS_PREAMBLE");
});

test("the key must be a constant", async () => {
  expect(await faultsOf(mappingFor("preamble(fileName())"))).toMatchObject([{ code: "TYPE_ERROR" }]);
});
