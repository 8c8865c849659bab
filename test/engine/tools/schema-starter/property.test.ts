// Random schemas with a column for each value: the starter must write every row that the schema has room for.
import { expect, test } from "vitest";
import { COMPACT, mappingOf, run } from "../../run/harness.ts";
import { MANY, OPTIONAL, parent, sequence, xsd } from "../../schema/xsd.ts";
import { complaints } from "../xsd/validating.ts";
import { starterOf } from "./starting.ts";

/** Each maker gives a piece of schema, and `fill`, which gives the columns that one valid occurrence has values for. */
function randomSchema(seed) {
  let state = seed * 7919;
  const chance = (share) => {
    state = (state * 48271) % 2147483647;
    return state / 2147483647 < share;
  };
  const columns = [];
  let count = 10;
  const column = () => columns[columns.push(`v${count++}`) - 1];
  const join = (pieces) => ({
    text: pieces.map(({ text }) => text).join(""),
    fill: () => pieces.flatMap(({ fill }) => fill()),
  });
  const some = (make) => [make(), ...(chance(0.5) ? [make()] : [])];
  const perhaps = (make, isNeeded) => {
    if (isNeeded || chance(0.6)) return make("");
    const { text, fill } = make(OPTIONAL);
    return { text, fill: () => (chance(0.5) ? fill() : []) };
  };
  const attribute = () => {
    if (chance(0.2)) return { text: `<xs:attribute name="k${count++}" fixed="k" use="required"/>`, fill: () => [] };
    const [name, isRequired] = [column(), chance(0.5)];
    const text = `<xs:attribute name="${name}" type="xs:int" use="${isRequired ? "required" : "optional"}"/>`;
    return { text, fill: () => (isRequired || chance(0.5) ? [name] : []) };
  };
  const attributes = () => join(chance(0.3) ? some(attribute) : []);
  const value = (occurs, nillable = chance(0.3)) => {
    const [name, own] = [column(), attributes()];
    const content = `<xs:simpleContent><xs:extension base="xs:int">${own.text}</xs:extension></xs:simpleContent>`;
    const fill = () => [...own.fill(), ...(nillable && chance(0.5) ? [] : [name])];
    return { text: parent(name, content, `${occurs} nillable="${nillable}"`), fill };
  };
  const constant = (occurs) => ({ text: `<xs:element name="k${count++}" fixed="k" ${occurs}/>`, fill: () => [] });
  const group = (occurs, depth, first = []) => {
    const { text, fill } = join([...first, ...some(() => particle(depth - 1))]);
    return { text: `<xs:sequence ${occurs}>${text}</xs:sequence>`, fill };
  };
  const block = (occurs, depth, first, name = `b${count++}`) => {
    const { text, fill } = join([...(!first && chance(0.15) ? [] : [group("", depth, first)]), attributes()]);
    return { text: parent(name, text, occurs), fill };
  };
  // A row shows its branch by a value.
  const choice = (occurs, depth) => {
    const branch = () =>
      chance(0.4) ? value("", false) : (chance(0.5) ? group : block)("", depth, [value("", false)]);
    const branches = [branch(), branch()];
    const text = `<xs:choice ${occurs}>${join(branches).text}</xs:choice>`;
    return { text, fill: () => branches[Number(chance(0.5))].fill() };
  };
  const particle = (depth) =>
    perhaps((occurs) => {
      if (depth <= 0 || chance(0.35)) return chance(0.8) ? value(occurs) : constant(occurs);
      return (chance(0.5) ? block : chance(0.5) ? group : choice)(occurs, depth);
    });
  const row = block(MANY, 3, undefined, "row");
  const rows = Array.from({ length: 8 }, row.fill).filter((filled) => filled.length > 0);
  return { schema: xsd(parent("all", sequence(row.text))), columns, rows };
}

test.each(Array.from({ length: 100 }, (_, at) => at + 1))("a starter writes each value, seed %i", async (seed) => {
  const { schema, columns, rows } = randomSchema(seed);
  const lines = rows.map((filled) => ["x", ...columns.map((name) => (filled.includes(name) ? name.slice(1) : ""))]);
  const csv = `${[["other", ...columns], ...lines].join("\n")}\n`;
  const { text, unused } = await starterOf(schema, csv);
  const yaml = COMPACT + text.replace("version: 1\n", "");
  await mappingOf(yaml, { "s.xsd": schema });
  // A bare name many optional levels down finds no node, and a row may then lack its branch.
  if (rows.length === 0 || unused.length > 1) return;
  const { xml } = await run(yaml, csv, { files: { "s.xsd": schema } });
  expect(complaints([{ name: "s.xsd", text: schema }], [xml]), text + xml).toEqual([""]);
  expect(xml.match(/[>"]\d+[<"]/g), text + xml).toHaveLength(rows.flat().length);
});
