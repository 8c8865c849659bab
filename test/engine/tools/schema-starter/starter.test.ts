import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { readSample } from "../../../../engine/tools/schema-starter/sample.ts";
import { block, converted, leaf, MANY, narrowed, OPTIONAL, outputOf, rows, schema, starterOf } from "./starting.ts";

describe("from a schema", () => {
  const party = (name, more) => block(name, leaf("Nm", "xs:string", OPTIONAL) + leaf("Id", "xs:int", OPTIONAL), more);
  const line = block(
    "Line",
    leaf("Id") + leaf("Qty", "xs:int") + leaf("Day", "xs:date", OPTIONAL) + party("To", OPTIONAL),
    MANY,
  );
  const orders = schema(block("Doc", block("Order", leaf("Id") + party("From") + line, MANY)));

  test("names required nodes apart, and finds them again by those names", async () => {
    const { missing, unused } = await starterOf(orders, "other\nx\n");
    expect({ missing, unused }).toEqual({ missing: ["Order_Id", "Line_Id", "Qty"], unused: ["other"] });
    expect(await outputOf(orders, "Order_Id,Line_Id,Qty\nA,a,1\nB,b,2\nA,c,3\n")).toMatch(
      /^<Doc><Order><Id>A<\/Id><From\/><Line><Id>a<.*<Id>c<.*<Order><Id>B</,
    );
  });

  test("places columns by the end of a path, drops what is empty, and keeps what is required", async () => {
    const csv = "order id,FromNm,Line.Id,qty,to_nm,day\nA,,a,1,,\nB,Ann,b,2,Bo,31/01/2026\n";
    expect(await outputOf(orders, csv)).toBe(
      "<Doc><Order><Id>A</Id><From/><Line><Id>a</Id><Qty>1</Qty></Line></Order><Order><Id>B</Id><From><Nm>Ann</Nm>" +
        "</From><Line><Id>b</Id><Qty>2</Qty><Day>2026-01-31</Day><To><Nm>Bo</Nm></To></Line></Order></Doc>",
    );
  });

  test("gives a column to one node only", async () => {
    expect((await starterOf(orders, "Nm\nx\n")).text.match(/\$\{Nm\}/g)).toHaveLength(1);
  });

  test("states types and limits, but no scale", async () => {
    const content = [
      narrowed("amount", "decimal", { minInclusive: "0.10", fractionDigits: 5 }),
      narrowed("code", "string", { pattern: "[A-Z]{3}", maxLength: 3 }),
      narrowed("kind", "token", { enumeration: "no" }),
      narrowed("zip", "integer", { pattern: "\\d{5}" }),
      narrowed("word", "string", { pattern: "\\i\\c*" }),
    ];
    const xsd = schema(rows(content.join("")));
    expect(parse((await starterOf(xsd, "x\n1\n")).text).fields).toEqual({
      amount: { type: "decimal", min: "0.10", required: true },
      code: { type: "string", pattern: "[A-Z]{3}", maxLength: 3, required: true },
      kind: { type: "string", enum: ["no"], required: true },
      zip: { type: "string", pattern: "\\d{5}", required: true },
      word: { type: "string", required: true },
    });
    expect(await outputOf(xsd, "amount,code,kind,zip,word\n1.5,EUR,no,04109,é\n")).toContain("<zip>04109<");
  });

  test("takes the branch that a column names, shows the others, and writes two if both are named", async () => {
    const xsd = schema(
      rows(`${leaf("key")}<xs:choice>${leaf("debit", "xs:int")}${leaf("credit", "xs:int")}</xs:choice>`),
    );
    expect((await starterOf(xsd, "key,credit\na,1\n")).text).toContain("# Instead of credit: debit");
    expect(await outputOf(xsd, "key,debit,credit\na,1,\nb,,2\n")).toMatch(/<debit>1<.*<credit>2</);
  });

  test("drops an optional element with its constants, and nils what is required", async () => {
    const fee = block("fee", leaf("kind", "xs:string", 'fixed="${a}"') + leaf("due", "xs:boolean"), OPTIONAL);
    const xsd = schema(rows(leaf("age", "xs:int", 'nillable="true"') + fee));
    expect(await outputOf(xsd, "age,due\n,false\n3,\n")).toBe(
      '<r><row><age xsi:nil="true"/><fee><kind>${a}</kind><due>false</due></fee></row><row><age>3</age></row></r>',
    );
  });

  test("writes a branch's constants only with that branch", async () => {
    const card = `<xs:sequence>${leaf("kind", "xs:string", 'fixed="C"')}${leaf("card")}</xs:sequence>`;
    expect(await outputOf(schema(rows(`<xs:choice>${card}${leaf("iban")}</xs:choice>`)), "card,iban\n1,\n,2\n")).toBe(
      "<r><row><kind>C</kind><card>1</card></row><row><iban>2</iban></row></r>",
    );
  });

  test("declares the prefix of a fixed QName", async () => {
    const xsd = schema(rows(leaf("id") + leaf("kind", "xs:QName", 'fixed="k:one"')), 'xmlns:k="urn:k"');
    expect(await outputOf(xsd, "id\n1\n")).toBe('<r xmlns:k="urn:k"><row><id>1</id><kind>k:one</kind></row></r>');
  });

  test("gives one unit to all the values that require it, and writes no unit without its value", async () => {
    const amount = `<xs:complexType name="Amount"><xs:simpleContent><xs:extension base="xs:decimal">
      <xs:attribute name="ccy" use="required"/></xs:extension></xs:simpleContent></xs:complexType>`;
    const xsd = schema(rows(leaf("net", "Amount") + block("tax", leaf("due", "Amount"), OPTIONAL)) + amount);
    expect(await outputOf(xsd, "net,due,ccy\n1,,EUR\n2,3,USD\n")).toBe(
      '<r><row><net ccy="EUR">1</net></row><row><net ccy="USD">2</net><tax><due ccy="USD">3</due></tax></row></r>',
    );
  });

  test("follows abstract types, substitution groups and both forms of qualification", async () => {
    const derived = (name, content) =>
      `<xs:complexType name="${name}"><xs:complexContent><xs:extension base="t:Pet"><xs:sequence>${content}</xs:sequence></xs:extension></xs:complexContent></xs:complexType>`;
    const xsd = schema(
      rows(
        `${leaf("pet", "t:Pet")}<xs:element ref="t:mark"/>`,
        '<xs:attribute name="n" form="qualified" use="required"/>',
      ) +
        `<xs:complexType name="Pet" abstract="true"/>${derived("Cat", leaf("lives"))}${derived("Dog", leaf("breed"))}` +
        leaf("mark", "xs:string", 'abstract="true"') +
        leaf("chip", "xs:string", 'substitutionGroup="t:mark"') +
        leaf("tag", "xs:string", 'substitutionGroup="t:mark"'),
      'targetNamespace="urn:t" xmlns:t="urn:t"',
    );
    expect(await outputOf(xsd, "breed,tag,n\npug,x,1\n")).toBe(
      '<t:r xmlns:t="urn:t"><row t:n="1"><pet xsi:type="t:Dog"><breed>pug</breed></pet><t:tag>x</t:tag></row></t:r>',
    );
  });

  test("ends recursion, and fills required repeats and wildcards", async () => {
    const term = `<xs:complexType name="Term"><xs:choice>${leaf("not", "Term")}${leaf("atom")}</xs:choice></xs:complexType>`;
    const pair = leaf("side", "xs:string", 'minOccurs="2" maxOccurs="2"');
    const xsd = schema(
      rows(`${leaf("term", "Term")}${pair}<xs:any namespace="##other" processContents="lax"/>`) + term,
    );
    const { missing } = await starterOf(xsd, "x\n1\n");
    expect(missing).toEqual(["atom", "side", "side_2", "extension"]);
    expect(await outputOf(xsd, `${missing}\na,b,c,d\n`)).toContain("<side>b</side><side>c</side>");
  });

  test("repeats a sequence that has no element of its own", async () => {
    const pairs = `<xs:sequence ${MANY}>${leaf("key")}${leaf("value")}</xs:sequence>`;
    expect(await outputOf(schema(block("dict", pairs)), "key,value\na,1\nb,2\n")).toBe(
      "<dict><key>a</key><value>1</value><key>b</key><value>2</value></dict>",
    );
  });

  test("keeps a required wrapper when there are no rows", async () => {
    const xsd = schema(block("r", block("list", block("row", leaf("a"), `${OPTIONAL} ${MANY}`))));
    expect(await outputOf(xsd, "a\n")).toBe("<r><list/></r>");
  });

  test("takes xs:all, mixed content and a document in which nothing repeats", async () => {
    const note = `<xs:element name="note"><xs:complexType mixed="true"><xs:sequence>${leaf("b", "xs:string", OPTIONAL)}</xs:sequence></xs:complexType></xs:element>`;
    const xsd = schema(
      `<xs:element name="r"><xs:complexType><xs:all>${leaf("a")}${note}</xs:all></xs:complexType></xs:element>`,
    );
    expect(await outputOf(xsd, "note,a\nhi,1\n")).toBe("<r><a>1</a><note>hi</note></r>");
    expect(await outputOf(schema(leaf("only", "xs:int")), "only\n1\n")).toBe("<only>1</only>");
  });

  test("picks the root that fits the columns, or the one that is asked for", async () => {
    const xsd = schema(block("ask", leaf("q") + leaf("x")) + block("reply", leaf("a")));
    const rootOf = async (root) => Object.keys(parse((await starterOf(xsd, "a\n1\n", { root })).text).document);
    expect(await rootOf()).toEqual(["reply"]);
    expect(await rootOf("ask")).toEqual(["ask"]);
    await expect(rootOf("replay")).rejects.toMatchObject({ code: "NO_ROOT", hint: 'Did you mean "reply"?' });
  });

  test("says so when no document can satisfy the schema", async () => {
    const xsd = schema(
      `${leaf("r", "T")}<xs:complexType name="T"><xs:sequence>${leaf("again", "T")}</xs:sequence></xs:complexType>`,
    );
    await expect(starterOf(xsd, "a\n1\n")).rejects.toThrow("cannot be completed");
  });
});

describe("from a sample", () => {
  const outputLike = async (sample, csv) => {
    const { text, missing } = await starterOf(undefined, csv, { sample });
    expect(missing, text).toEqual([]);
    return (await converted(text, csv)).trim();
  };

  test("writes the sample again from its values", async () => {
    const sample =
      '<feed xmlns="urn:f" xmlns:g="urn:g" version="2"><title>A &amp; B</title>' +
      '<item id="007"><g:price unit="EUR">1.50</g:price><line>a</line><line>b</line><new>true</new></item>' +
      '<item id="008"><g:price unit="EUR">2.00</g:price><line>c</line><line>d</line><used>2026-01-31</used></item></feed>';
    const csv =
      "title,id,price,unit,line,line_2,new,used\nA & B,007,1.50,EUR,a,b,yes,\n,008,2.00,EUR,c,d,,31.01.2026\n";
    expect(await outputLike(sample, csv)).toBe(sample);
  });

  test("keeps the order of children that take turns", async () => {
    const pairs = "<key>a</key><val>b</val><key>c</key><val>d</val>";
    const list = `<dict><name>n</name>${pairs}<end>e</end></dict>`;
    expect(await outputLike(list, "name,key,val,end\nn,a,b,e\nn,c,d,e\n")).toBe(list);
    const records = `<all><one>${pairs}</one><one>${pairs}</one></all>`;
    expect(await outputLike(records, "key,val,key_2,val_2\na,b,c,d\na,b,c,d\n")).toBe(records);
  });

  test("finds the record in a sample that has only one", async () => {
    expect(
      await outputLike("<a><head><to>x</to></head><list><p><n>1</n><m/></p></list></a>", "to,n,m\nx,A,\nx,B,c\n"),
    ).toBe("<a><head><to>x</to></head><list><p><n>A</n></p><p><n>B</n><m>c</m></p></list></a>");
  });

  test("keeps the prefix that an xsi:type needs", async () => {
    const sample =
      '<a xmlns:i="http://www.w3.org/2001/XMLSchema-instance" xmlns:k="urn:k"><p i:type="k:T"><n>x</n></p></a>';
    expect(await outputLike(sample, "n\nx\n")).toMatch(/xmlns:k="urn:k".*<p xsi:type="k:T">/);
  });

  test("refuses what is not XML", () => {
    expect(() => readSample("s.xml", Buffer.from("<a><b></a>"))).toThrow("not well-formed");
  });
});
