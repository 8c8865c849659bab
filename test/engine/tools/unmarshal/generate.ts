// Mappings that lose nothing, each with rows for it.
import { stringify } from "yaml";

const TEXTS = [
  ...["", "", "plain", "Total", "Grand Total", "kg", "1.234", "1,5", "040", "-5", "+49 30", "=1+1", "'=1", "''@a", "'"],
  ...[
    "'it'",
    " lead",
    "trail ",
    "\u00a0",
    "a,b",
    "a;b",
    "a|b",
    "a\tb",
    "\tx",
    'say "hi"',
    "two\nlines",
    "\r",
    "a\r\nb",
  ],
  ...[
    "<b>&amp;</b>",
    "]]>",
    "é日本😀",
    "#note",
    "C:\\",
    'a\\"b',
    "-",
    "@",
    "Source: a long note below it",
    "__proto__",
  ],
];
const WORDS = ["a", "b2", "=x", "é", "-1", "x,y", "'q"];

const KINDS = [
  [undefined, TEXTS],
  [undefined, TEXTS],
  [{ type: "string" }, TEXTS],
  [{ type: "integer" }, ["", "0", "-7", "007", "12345678901234567890"]],
  [{ type: "decimal" }, ["", "0.10", "-1.50", "1234e-3", "-12345e-3", "99999999999999999999.5"]],
  [{ type: "decimal", locale: "de-DE", scale: 3 }, ["", "1.234,5", "-0,07", "1,234"]],
  [{ type: "double" }, ["", "1e300", "-INF", "NaN", "0.1", "-0", "1234e-3"]],
  [{ type: "boolean" }, ["", "yes", "0"]],
  [{ type: "date" }, ["", "2026-03-14", "31.01.1999"]],
  [{ type: "date", format: "d MMMM yyyy", locale: "fr-FR" }, ["", "1 août 2026", "14 March 2026"]],
  [{ type: "date", format: ["MM/dd/yy", "yyyy-MM-dd"] }, ["", "01/02/26", "1926-01-02"]],
  [{ type: "dateTime", format: "excel" }, ["", "46095.5", "46095.3958333333", "1"]],
  [{ type: "dateTime", format: "epochMillis", zone: "Asia/Tokyo" }, ["", "1773480600123", "1773480600000", "-1"]],
  [
    { type: "dateTime", format: "dd.MM.yyyy HH:mm", zone: "Europe/Berlin" },
    ["", "25.10.2026 02:30", "01.07.2026 09:30"],
  ],
  [{ type: "time" }, ["", "09:30:00.50", "23:59:59Z"]],
  [{ type: "base64" }, ["", "+/8=", "aGk="]],
  [{ enum: { "=": 1, B: 2, b: 2 }, type: "integer" }, ["", "=", "B", "b"]],
  [{ default: "none" }, ["", "some"]],
  [{ split: "|" }, ["", ...WORDS, WORDS.join(" | ")]],
  [{ split: "/", type: "integer" }, ["", "-1/2", "3"]],
];

const INPUTS = [
  {},
  {},
  { delimiter: ";" },
  { delimiter: "\t" },
  { delimiter: "||" },
  { comment: "#", nulls: ["NULL"] },
  { trim: false },
  { encoding: "utf-16le" },
  { escape: "\\" },
];

export function reversibleCase(seed) {
  let state = seed;
  const below = (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return Math.floor(((Math.imul(state ^ (state >>> 15), 0x85ebca6b) >>> 0) / 2 ** 32) * bound);
  };
  const pick = (items) => items[below(items.length)];
  const columns = [];
  const fields = {};
  const column = (field, values, level) => {
    const name = `c${columns.length}`;
    if (field) fields[name] = field;
    columns.push({ name, values, level });
    return name;
  };
  const prefix = pick(["", "", "p:"]);
  const fill = (block, level, count) => {
    for (let done = 0; done < count; done++) {
      const [field, values] = pick(KINDS);
      const name = column(field, values, level);
      const value = `\${${name}}`;
      const nodes = [
        { [`@${prefix}${name}`]: value },
        { [`${prefix}${name}`]: value },
        { [`wrap/${name}`]: value },
        { [`${name}/text()`]: value },
        { [`same[@of='${name}']`]: value },
        { [name]: { $value: value, $cdata: true } },
        { [name]: { $value: value, $empty: pick(["omit", "nil"]) } },
        { [name]: { "@unit": "m", "text()": value } },
        field?.split
          ? { [name]: { $each: value, "@n": "${=position()}", "text()": "${.}" } }
          : { [name]: `(${value}) ` },
      ];
      Object.assign(block, pick(nodes));
    }
    return block;
  };

  const depth = below(3);
  const wild = pick([undefined, undefined, "*", "@*", "entries"]);
  let content = fill({ $each: "row" }, depth, 1 + below(4));
  if (wild === "entries") content.entry = { $each: "${*}", "@key": "${=name()}", "@text": "${.}" };
  else if (wild) content[wild] = "${*}";
  for (let done = 0; wild && done < below(4); done++) column(undefined, TEXTS, depth);
  if (below(4) === 0) {
    const kind = column(undefined, ["a", "b"], depth);
    const { $each, ...same } = content;
    content = { ".": { $each, a: { $if: `${kind} == "a"`, ...same }, b: { $if: `${kind} == "b"`, ...same } } };
  } else content = { [pick(["row", "rows/row"])]: content };
  for (let level = depth - 1; level >= 0; level--) {
    const key = column(undefined, ["k1", "k2", "", "=k"], level);
    const group = { $group: pick([key, { adjacent: key }]), "@key": `\${${key}}`, "@count": "${=count()}" };
    content = { group: { ...fill(group, level, below(3)), ...content, ...fill({}, level, below(2)) } };
  }

  const names = columns.map(({ name }) => name);
  const input = { ...pick(INPUTS), ...pick([{}, {}, { header: names }, { skip: 1, skipLast: 1 }]) };
  const mark = input.escape ?? '"';
  const cell = (text) => {
    const guarded = text.replace(/^(?='+[=@])/, "'");
    return `"${guarded.replace(mark === '"' ? /"/g : /["\\]/g, (found) => mark + found)}"`;
  };
  const rows = Array.from({ length: 1 + below(6) }, () => columns.map(({ values }) => pick(values)));
  const lines = [
    ...(input.skip ? [["title"]] : []),
    ...(input.header ? [] : [names]),
    ...rows,
    ...(input.skip ? [["end"]] : []),
  ];
  const text = lines.map((cells) => `${cells.map(cell).join(input.delimiter ?? ",")}\n`).join("");
  const json = { root: below(2) > 0, wrappers: below(2) > 0, attributePrefix: pick(["", "@"]), prefixes: below(2) > 0 };
  const mapping = {
    input,
    fields,
    namespaces: { ...pick([{}, { default: "urn:d" }]), p: "urn:p" },
    document: { doc: content },
    output: { indent: pick([0, 2]), encoding: pick(["UTF-8", "UTF-8", "ISO-8859-1", "UTF-16"]), json },
  };
  return {
    yaml: stringify(mapping, { aliasDuplicateObjects: false }),
    csv: Buffer.from(text, input.encoding ?? "utf8"),
    options: { chunk: pick([1000, 7]), memoryBudget: pick([1, undefined]), escapeFormulas: below(4) > 0 },
  };
}
