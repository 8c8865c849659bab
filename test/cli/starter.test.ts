import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { examplesIn, folderWith } from "./running.ts";

const { files } = examplesIn("docs/starter.md", "console");
const INIT = ["init", "orders.csv", "--xsd", "order.xsd"];
const xsd = (body) => `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">${body}</xs:schema>`;

describe("init", () => {
  test("prints a starter that passes check alone, and check with the input lists what is left", () => {
    const folder = folderWith(files);
    expect(folder.shell("rowtree init orders.csv --xsd order.xsd > m.yaml && rowtree check m.yaml").status).toBe(0);
    expect(folder.run("check", "m.yaml", "orders.csv").stderr).toContain('there is no column "Seller_Name"');
  });

  test("follows --rows and --map, with or without prefixes, and lets one column fill two nodes", () => {
    const flags = ["--rows", "/o:Order/o:Line", "--map", "code=Order/Line/Item", "--map", "Code=Order/Note/text()"];
    const { Order } = parse(folderWith(files).run(...INIT, ...flags).stdout).document;
    expect(Order).toMatchObject({ Note: "${Code}", Line: { $each: "row", Item: "${Code}" } });
  });

  test("says when the cells of a --map do not fit its node", () => {
    const stderrFor = (pair) => folderWith(files).run(...INIT, "--map", pair).stderr;
    expect(stderrFor("Town=Order/Line/Qty")).toContain(
      'The cells of "Town" do not fit Order/Line/Qty, such as "Leeds"',
    );
    expect(stderrFor("Menge=Order/Line/Qty")).not.toContain("do not fit");
  });

  test("says when other row elements fit as well, until --rows chooses", () => {
    const values = '<xs:element name="name" type="xs:string"/><xs:element name="city" type="xs:string"/>';
    const kinds = ["Shop", "Depot"].map((name) => `<xs:element name="${name}" type="Place"/>`).join("");
    const folder = folderWith({
      "in.csv": "name,city\nA,Hull\nB,York\n",
      "s.xsd": xsd(`<xs:complexType name="Place"><xs:sequence>${values}</xs:sequence></xs:complexType>
        <xs:element name="r"><xs:complexType><xs:choice maxOccurs="unbounded">${kinds}</xs:choice></xs:complexType></xs:element>`),
    });
    const init = (...flags) => folder.run("init", "in.csv", "--xsd", "s.xsd", ...flags).stderr;
    expect(init()).toMatch(/in doubt\. It is r\/Shop, .*\n {2}r\/Depot\n.*--rows PATH/);
    expect(init("--rows", "r/Depot")).toBe("");
  });

  test("lists a recipe's guesses on standard error", () => {
    const folder = folderWith({ "in.csv": "Numero;Descrizione\n1;Sedia\n" });
    expect(folder.run("init", "in.csv", "--recipe", "cii-invoice").stderr).toContain(
      'Guesses to check: "Numero" as number',
    );
  });

  test("writes a document for each value of a column that no node has", () => {
    const folder = folderWith({
      "in.csv": "Batch = x,n\na,1\nb,2\na,3\n",
      "s.xml": "<r><l><n>1</n></l><l><n>2</n></l></r>",
    });
    folder.shell(
      'rowtree init in.csv --xml s.xml --document-by "Batch = x" > m.yaml; rowtree convert in.csv -m m.yaml -o out',
    );
    expect(folder.list("out")).toEqual(["a.xml", "b.xml"]);
    expect(folder.read("out/a.xml").match(/<n>\d/g)).toEqual(["<n>1", "<n>3"]);
  });

  test.each([
    [["--rows", "Line"], "Did you mean Order/Line?"],
    [["--rows", "Order/Lines"], "Did you mean Order/Line?"],
    [["--rows", "Order/Buyer"], "does not repeat"],
    [["--rows", ""], "the path is empty"],
    [["--map", "Code"], "--map takes COLUMN=PATH"],
    [["--map", "Cod=Order/Note"], 'Did you mean "Code"?'],
    [["--map", "Code=Order/Qty"], "Did you mean Order/Line/Qty?"],
    [["--map", "Code=Order/Line"], "Add one of: Item, Qty"],
    [["--map", "Code=Order/Note", "--map", "Menge=Order/Note"], "are both mapped to Order/Note"],
    [["--document-by", "zzz"], 'The columns are "Order No"'],
    [["--root", "Orders"], 'Did you mean "Order"?'],
    [["--xml", "other.xml"], "is not an element of order.xsd"],
    [["--xml", "none.xml"], "there is no file none.xml"],
    [["--xml", "order.xsd"], "Name it with --xsd."],
    [["--xml", "orders.csv"], "not well-formed"],
    [["--xsd", "none.xsd"], "none.xsd"],
  ])("refuses %j", (flags, message) => {
    const result = folderWith({ ...files, "other.xml": "<other/>" }).run(...INIT, ...flags);
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test.each(["--root", "--rows", "--map", "--document-by"])("refuses %s without a document to follow", (flag) => {
    const result = folderWith(files).run("init", "orders.csv", flag, "a=b");
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining("--xsd FILE") });
  });
});

describe("init with a sample", () => {
  const NOTES = [..."abcdef"].map((text) => `<note>${text}</note>`).join("");
  const sample = `<d>${NOTES}<l><sku>x</sku><tag>1</tag></l><l><sku>y</sku><tag>2</tag><tag>3</tag></l></d>`;

  test.each([
    ["sku,tag\npen,1\n", 'sku,tag\nx,1\ny,"2|3"\n'],
    ["note,sku,tag\nn,pen,1\n", 'note,sku,tag\n"a|b|c|d|e|f",x,1\n"a|b|c|d|e|f",y,"2|3"\n'],
  ])("keeps its repeats, so that the starter for %j reads the sample", (csv, expected) => {
    const folder = folderWith({ "in.csv": csv, "s.xml": sample });
    const result = folder.shell("rowtree init in.csv --xml s.xml > m.yaml && rowtree unmarshal s.xml -m m.yaml");
    expect(result.stdout.replaceAll("\r", ""), result.stderr).toBe(expected);
  });

  test("keeps constants as text, but no date, no total and nothing of one record", () => {
    const head = "<from>${x}: #1</from><sent>2026-01-31</sent><total>7</total>";
    const folder = folderWith({
      "in.csv": "sku\npen\n",
      "s.xml": `<d>${head}<l><sku>x</sku><name>Ink</name><tax>VAT</tax></l></d>`,
    });
    const { d } = parse(folder.run("init", "in.csv", "--xml", "s.xml").stdout).document;
    expect(d).toMatchObject({
      from: "$${x}: #1",
      sent: "${sent}",
      total: "${total}",
      l: { name: "${name}", tax: "VAT" },
    });
  });
});

describe("nodes", () => {
  const codes = Array.from({ length: 30 }, (_, at) => `<xs:enumeration value="c${at}"/>`).join("");
  const schema = xsd(`<xs:element name="r" type="Part"/>
    <xs:complexType name="Part"><xs:sequence>
      <xs:element name="Amt" type="xs:decimal"><xs:annotation><xs:documentation>Qué pagar</xs:documentation></xs:annotation></xs:element>
      <xs:choice minOccurs="0">
        <xs:element name="Kind"><xs:simpleType><xs:restriction base="xs:token">${codes}</xs:restriction></xs:simpleType></xs:element>
        <xs:element name="Part" type="Part" maxOccurs="3"/>
      </xs:choice>
    </xs:sequence></xs:complexType>`);
  const nodes = (...args) => folderWith({ "s.xsd": schema }).run("nodes", "s.xsd", ...args);

  test("shows choices, and says where the rest of a long list is", () => {
    expect(nodes().stdout).toMatch(
      /\(one of\) {2}0\.\.1\n {4}Kind.*\n.*c11 and 18 more, which the path r\/Kind lists\n {4}Part\/ {2}1\.\.3\n/,
    );
    expect(nodes("r/Kind").stdout.match(/c\d+/g)).toHaveLength(30);
  });

  test("is named by check wherever that cuts a list short", () => {
    const many = Array.from({ length: 30 }, (_, at) => `<xs:element name="P_${at}" minOccurs="0"/>`).join("");
    const wide = xsd(
      `<xs:element name="r"><xs:complexType><xs:sequence>${many}</xs:sequence></xs:complexType></xs:element>`,
    );
    const faultsOf = (text, document) =>
      folderWith({ "s.xsd": text, "m.yaml": `version: 1\nschema: s.xsd\ndocument: ${document}\n` }).run(
        "check",
        "m.yaml",
      ).stderr;
    expect(faultsOf(wide, "{ r/Position: x }")).toContain("15 more (rowtree nodes s.xsd r lists all)");
    expect(faultsOf(schema, "{ r: { Amt: 1, Kind: x } }")).toContain(
      "18 more (enumeration); rowtree nodes s.xsd r/Kind lists all",
    );
  });

  test("goes as deep into a recursive type as the path says", () => {
    expect(nodes("r/Part/Part/Part").stdout).toMatch(/^r\/Part\/Part\/Part\/ .*\n {2}Amt/);
    expect(nodes("r/Part/Part", "--find", "kind").stdout).toMatch(/^r\/Part\/Part\/Kind /);
  });

  test.each(["amount", "Betrag", "que PAGAR"])("finds %s, and says that the tree goes on", (text) => {
    const { stdout, stderr } = nodes("--find", text);
    expect(stdout.match(/^r\S*/gm)).toEqual(["r/Amt", "r/Part/Amt"]);
    expect(stderr).toContain("give its path");
  });

  test("says when nothing is found, and refuses a wrong path or an empty search", () => {
    expect(nodes("--find", "zebra")).toMatchObject({ stdout: "", stderr: expect.stringContaining('has "zebra"') });
    expect(nodes("r/Amount")).toMatchObject({ status: 2, stderr: expect.stringContaining("It has Amt, Kind, Part.") });
    expect(nodes("--find", " ").status).toBe(2);
  });
});
