import { describe, expect, test } from "vitest";
import { parseDocument, validate } from "../../../engine/rules/validate.ts";
import { broken, load, NAMESPACES, pattern, schematron } from "./harness.ts";

const XML = '<r max="2"><a n="1">x</a><a n="3">y</a><b ref="3"/></r>';
const say = (id, select = "@n") => `<report id="${id}" test="true()"><value-of select="${select}"/></report>`;

test("a node is tested by the first rule that it matches in each pattern", async () => {
  const rules = `<pattern><rule context="a[1]">${say("first")}</rule><rule context="r/a | b">${say("rest")}</rule></pattern>
    ${pattern("a[@n > 1]/@n", say("attribute", "."))}${pattern("/", say("document", "name(*)"))}`;
  expect(await broken(schematron(rules), XML)).toEqual([
    "first: 1",
    "rest: 3",
    "rest: report true()",
    "attribute: 3",
    "document: r",
  ]);
});

test.each([
  ["(/r/a | /r/b)[@n > 1]", ["V: a"]],
  ["(/r/none | b)[@ref]", ["V: b"]],
  ["r//text()[. = 'y']", ["V: report true()"]],
])("the context %s", async (context, expected) => {
  expect(await broken(schematron(pattern(context, say("V", "name()"))), XML)).toEqual(expected);
});

test("a text has its names, values and diagnostics", async () => {
  const assert = `<assert id="A" test="@n &lt; 2" diagnostics="d">The\n <name/> <emph>of</emph> <name path=".."/>
    <value-of select="@n, ."/>.</assert>`;
  const rules = `${pattern("a", assert)}<diagnostics><diagnostic id="d">Not <value-of select="."/>.</diagnostic></diagnostics>`;
  expect(await broken(schematron(rules), XML)).toEqual(["A: The a of r 3 y. Not y."]);
});

test("flag and role make a warning, and the assertion's go before the rule's", async () => {
  const rules = `<pattern><rule context="b" role="WARN" id="R">
    <assert test="0">1</assert><assert id="B" test="0" flag="fatal" role="info">2</assert></rule></pattern>
    ${pattern("b", '<assert id="C" test="0" flag="warning">3</assert><assert test="0" flag="other">4</assert>')}`;
  expect(await broken(schematron(rules), XML)).toEqual(["R?: 1", "B: 2", "C?: 3", "r.sch:4: 4"]);
});

test("variables, current(), keys and namespaces", async () => {
  const rules = `<ns prefix="p" uri="urn:p"/><let name="twice" value="$max * 2"/><let name="max" value="*/@max"/>
    <xsl:key name="byNumber" match="p:a" use="@n"/>
    <pattern><let name="all" value="//p:a"/><rule context="p:b[$max]">
      <let name="max" value="$max + 10"/><let name="unread" value="xs:decimal($all[1])"/>
      ${say("V", "$twice, $max, $all[@n = current()/@ref], key('byNumber', 1), if (@no) then $unread else 0")}
    </rule></pattern>`;
  const xml = XML.replace("<r", '<r xmlns="urn:p"');
  expect(await broken(schematron(rules), xml)).toEqual(["V: 4 12 y x 0"]);
  expect(await broken(schematron(rules), xml.replace('max="2"', 'max="5"'))).toEqual(["V: 10 15 y x 0"]);
});

test.each([
  [undefined, ["B: 7"]],
  ["other", ["A: 1", "A: 3"]],
])("the phase %s chooses the patterns", async (phase, expected) => {
  const rules = `<phase id="usual"><let name="v" value="7"/><active pattern="b"/></phase>
    <phase id="other"><active pattern="a"/></phase>${pattern("a", say("A"), 'id="a"')}${pattern("b", say("B", "$v"), 'id="b"')}`;
  expect(await broken(schematron(rules, 'defaultPhase="usual"'), XML, { phase })).toEqual(expected);
});

test("abstract rules and patterns, from included files", async () => {
  const files = {
    "abstract.sch": `<pattern ${NAMESPACES} abstract="true" id="limited"><rule context="$item">
      <extends rule="named"/><assert id="L" test="$item_size &lt; 2">large</assert></rule></pattern>`,
    "library.sch": schematron(
      `<pattern id="base"><rule abstract="true" id="named"><extends href="more.sch"/></rule></pattern>`,
    ),
    "more.sch": `<rule ${NAMESPACES}><assert id="N" test="text()">empty <name/></assert></rule>`,
  };
  const instance = (item, size) =>
    `<pattern is-a="limited"><param name="item" value="${item}"/><param name="item_size" value="${size}"/></pattern>`;
  const rules = `<include href="abstract.sch"/><include href="library.sch#base"/>${instance("a", "@n")}${instance("b", "1")}`;
  expect(await broken(schematron(rules), XML, { files })).toEqual(["L: large", "N: empty b"]);
});

test("functions in XSLT", async () => {
  const rules = `<ns prefix="u" uri="urn:u"/><let name="step" value="0.1"/>
    <xsl:function name="u:times" as="xs:decimal"><xsl:param name="n" as="xs:integer"/>
      <xsl:choose><xsl:when test="$n = 0"><xsl:sequence select="0"/></xsl:when>
      <xsl:otherwise><xsl:value-of select="$step + u:times($n - 1)"/></xsl:otherwise></xsl:choose></xsl:function>
    <xsl:function name="u:isBig" as="xs:boolean"><xsl:param name="n"/><xsl:value-of select="$n > 2"/></xsl:function>
    <xsl:function name="u:list"><xsl:param name="all"/><xsl:variable name="unread" select="xs:decimal($all[1])"/>
      <xsl:variable name="text"><xsl:for-each select="$all"><xsl:value-of select="."/>
        <xsl:if test="position() != last()">,<xsl:text> </xsl:text></xsl:if></xsl:for-each></xsl:variable>
      <xsl:sequence select="$text"/></xsl:function>
    ${pattern("a", say("V", "u:times(@n), not(u:isBig(@n)), u:list(../a)"))}`;
  expect(await broken(schematron(rules), XML)).toEqual(["V: 0.1 true x, y", "V: 0.3 false x, y"]);
});

test("a test that fails on a node is broken there, and a context that fails does not match", async () => {
  const rules = `${pattern("n", '<assert id="A" test="xs:decimal(.) > 1">small</assert>')}
    <pattern><rule id="R" context="n[xs:decimal(.) > 1]">${say("B", ".")}</rule></pattern>`;
  expect(await broken(schematron(rules), "<r><n>1</n><n>x</n><n>2</n></r>")).toEqual([
    "A: small",
    'A: small (It cannot be tested: FORG0001: "x" is not an xs:decimal)',
    'R?: The rule is not applied, since its context cannot be tested: FORG0001: "x" is not an xs:decimal',
    "B: 2",
  ]);
});

describe("rules that never end", () => {
  test.each(["some $a in 1 to 999999, $b in 1 to 999999 satisfies $a = -$b", `matches('${"a".repeat(60)}', '(a+)+b')`])(
    "%s is stopped",
    async (test) => {
      const rules = await load(schematron(pattern("r", `\n<assert test="${test}"/>`)));
      const stopped = validate([rules], parseDocument(XML), undefined, 0.3);
      await expect(stopped).rejects.toMatchObject({ code: "RULES_TOO_SLOW", uri: "r.sch", line: 3 });
    },
  );

  test("endless recursion breaks the rule", async () => {
    const rules = `<ns prefix="u" uri="urn:u"/><xsl:function name="u:f"><xsl:sequence select="not(u:f())"/></xsl:function>
      ${pattern("r", '<assert id="A" test="u:f()">no</assert>')}`;
    expect(await broken(schematron(rules), XML)).toEqual([expect.stringContaining("call each other too deeply")]);
  });
});

describe("faults in the rules", () => {
  const faultsOf = (source, options) =>
    load(source, options).then(
      () => [],
      ({ faults }) => faults.map(({ place, code, message }) => `${place.uri}:${place.line} ${code} ${message}`),
    );
  const tested = (test) => pattern("a", `\n<assert id="A" test="${test}"/>`);
  const GOOD = pattern("a", say("A"));

  test.each([
    [tested("1 +* ) 2"), 'r.sch:3 BAD_RULES the test of assert "A": it is not XPath'],
    [tested("p:a"), "the prefix p is not declared"],
    [tested("$v"), "there is no variable $v"],
    [tested("nope(1)"), 'r.sch:3 RULES_UNSUPPORTED the test of assert "A": rowtree has no function nope()'],
    [tested("round(1, 2, 3)"), "no function round() that takes 3"],
    [tested("matches(., '(')"), "is not a regular expression"],
    [tested("position() = 1"), "position() outside a predicate"],
    [tested("&lt;a/>"), "r.sch:3 BAD_RULES"],
    [tested("Q{http://fontoxml.com/fontoxpath}evaluate('1', map{})"), "no xsl:function evaluate()"],
    ...["doc", "document", "doc-available", "unparsed-text", "collection", "environment-variable"].map((name) => [
      tested(`${name}('a.xml')`),
      `RULES_UNSUPPORTED the test of assert "A": ${name}() would read outside the document`,
    ]),
    [`<let name="a" value="$b"/><let name="b" value="$a"/>${GOOD}`, "$a depends on itself"],
    [pattern("a", say("A"), 'documents="b"'), "r.sch:2 RULES_UNSUPPORTED the attribute documents of pattern"],
    [`${GOOD}\n<xsl:template match="a"/>`, "r.sch:3 RULES_UNSUPPORTED xsl:template inside schema"],
    [pattern("a", `${say("A")}<asert test="1"/>`), "asert inside rule"],
    [pattern("a", `${say("A")}<assert xmlns="" test="1"/>`), "<assert> inside rule"],
    [`<xsl:function name="xsl:f">\n<xsl:copy/></xsl:function>${GOOD}`, "r.sch:3 RULES_UNSUPPORTED xsl:copy"],
    [pattern("a", '<extends rule="none"/>'), 'there is no abstract rule "none"'],
    [pattern("a", "<assert/>"), "assert lacks the attribute test"],
    ['<include href="none.sch"/>', "r.sch:2 FILE_NOT_FOUND"],
    ['<include href="r.sch"/>', "r.sch includes itself"],
    ['<include href="https://example.com/a.sch"/>', "nothing is fetched from the network"],
    ["<pattern/>", "has no assert or report to run"],
    ["<pattern>", "BAD_XML"],
  ])("%s", async (body, expected) => {
    expect((await faultsOf(schematron(body)))[0]).toContain(expected);
  });

  test("the whole file", async () => {
    expect(await faultsOf("<schema/>")).toEqual(["r.sch:1 BAD_RULES r.sch is not ISO Schematron"]);
    expect(await faultsOf(schematron(GOOD, 'queryBinding="stx"'))).toEqual([expect.stringContaining('"stx" is not')]);
    expect(await faultsOf(schematron(GOOD), { phase: "x" })).toEqual(['r.sch:1 BAD_RULES there is no phase "x"']);
  });

  test("all are listed, each in its own file", async () => {
    const files = { "b.sch": `<pattern ${NAMESPACES}>\n\n<rule context="["/></pattern>` };
    const faults = await faultsOf(schematron(`${tested("$v")}<include href="b.sch"/>`), { files });
    expect(faults.map((fault) => fault.split(" ")[0])).toEqual(["r.sch:3", "b.sch:3"]);
  });
});
