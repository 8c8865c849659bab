// Rows for the generated mappings, the lookups that those join, and the fields that read both.
import { seededDice } from "./dice.ts";
import { REWRITTEN } from "./markup.ts";

/** Few values, so that groups, ties and repeats are common. */
const GOOD = {
  g: ["A", "A", "B", "C", "é/ x", ""],
  h: ["x", "y", "～", "😀", ""],
  kind: ["D", "D", "H"],
  n: ["1", "2", "-3", "0", "+02", "", "9007199254740991", "123456789012345678901"],
  "Unit Price": ["1.5", "1.50", "0.07", "-2.25", "10", "", "90071992547409.91"],
  day: ["2026-03-14", "2024-02-29", "1999-12-31", ""],
  flag: ["yes", "0", "TRUE", "n", ""],
  t: ["plain", "", "a & <b>", 'say "hi"', "two\nlines", " \tpadded ", "a\r\nb\r", "]]>", "x]]", "\\ ü 東 😀", "1,2"],
  tags: ["a", "b|a", " c | <d> ||é", "", "|"],
  nums: ["1", "3|01|2", ""],
  "Extra One": ["e", "", "&"],
  "2nd": ["040", "", "z"],
  m: [...Object.keys(REWRITTEN.xml), ""],
  j: [...Object.keys(REWRITTEN.json), ""],
};

/** Never in a column that groups rows, since a row with a bad key belongs to no group. */
const BAD = {
  n: ["x", "1.5"],
  "Unit Price": ["12.5O", "0.125"],
  day: ["2026-02-30"],
  nums: ["1|x"],
  tags: ["a b|c"],
  m: ["</e>"],
  j: ["[1,"],
};

export const HEADER = ["id", ...Object.keys(GOOD), "no", "up", "depth"];

/** Near the changes of the clocks in Berlin and in New York, and at the ends of months and years. */
const CLOCKS = ["T00:30:00", "T01:45:00", "T03:00:00", "T23:30:00.25", "T01:30:00Z", "T22:00:00-05:00"];
const DAYS = ["2026-03-29", "2026-10-25", "2026-03-08", "2026-01-29", "2023-12-31"];

/** `at` is a dateTime in a zone. The others are computed fields that are named like a column. */
function fieldsAfterFirstRelease({ chance, pick }) {
  const day = pick([`coalesce(day, "${pick(DAYS)}")`, `flag ? "${pick(DAYS)}" : "${pick(DAYS)}"`]);
  return {
    m: "xml",
    j: "json",
    ...(chance(50) && { no: "integer", up: pick(["integer", "decimal"]), depth: "integer" }),
    at: {
      expr: `h ? concat(${day}, kind == "H" ? "${pick(CLOCKS)}" : "${pick(CLOCKS)}") : ""`,
      type: "dateTime",
      zone: pick(["Europe/Berlin", "America/New_York", "UTC"]),
    },
    ...(chance(30) && { id: { expr: "upper(id)" } }),
    ...(chance(30) && { raw: { column: "Extra One" }, extra_one: { expr: 'concat(raw, "!")' } }),
    ...(chance(15) && { "2nd": { expr: "n % 7" } }),
  };
}

export function generateFields(dice, { dirty = false, firstRelease = false, inLookup = false }) {
  const { chance, pick } = dice;
  return {
    n: { type: "integer", ...(chance(15) && { default: "7" }) },
    price: {
      column: "Unit Price",
      type: "decimal",
      locale: "en",
      ...pick([{}, { scale: 2 }, { scale: 1, round: true }]),
    },
    day: { type: "date", ...(dirty && chance(15) && { required: true }) },
    flag: "boolean",
    tags: { split: "|" },
    nums: { split: "|", type: "integer" },
    net: { expr: "n * price" },
    ...(!inLookup && chance(20) && { h: { fill: "down" } }),
    ...(chance(10) && { t: { truncate: 4 } }),
    ...(chance(10) && { kind: { enum: { H: "H", D: "detail" } } }),
    ...(!firstRelease && fieldsAfterFirstRelease(dice)),
  };
}

const spell = (cell) => (/[",\r\n]|^\s|\s$/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

/**
 * Adds the cells of two trees. By id, a row's parent has the same `g`, and may stand above or below it. Now and then
 * there is an orphan, a cycle, a repeated id or a gap in the levels.
 */
function withTrees(rows, { below, chance, pick }, dirty) {
  const ranks = rows.map(() => below(100));
  let depth = 0;
  return rows.map((cells, index) => {
    const parents = rows.flatMap((other, at) => (other[1] === cells[1] && ranks[at] < ranks[index] ? [at + 1] : []));
    const up = dirty && chance(5) ? 1 + below(rows.length + 1) : pick(["", ...parents, ...parents]);
    depth = dirty && chance(1) ? depth + 2 : Math.max(1, depth + pick([1, 1, 0, -1, -2]));
    return [...cells, dirty && chance(1) ? 1 : index + 1, up, depth].map(String);
  });
}

function fileOf(rows, end) {
  let csv = HEADER.join(",") + end;
  const records = rows.map((cells) => {
    const record = { line: csv.split(/\r\n|\r|\n/).length, cells };
    csv += cells.map(spell).join(",") + end;
    return record;
  });
  return { csv, records };
}

function cellsOf({ chance, pick }, id, badChance) {
  return [id, ...Object.entries(GOOD).map(([name, good]) => pick(name in BAD && chance(badChance) ? BAD[name] : good))];
}

/** The file, and its records as `{ line, cells }`. */
export function generateRows(dice, dirty) {
  const { below, chance, pick } = dice;
  const rows = Array.from({ length: chance(5) ? below(80) : below(10) }, (_, at) =>
    cellsOf(dice, `r${at + 1}`, dirty ? 3 : 0),
  );
  return fileOf(withTrees(rows, dice, dirty || chance(10)), pick(["\n", "\r\n"]));
}

/** The key `C` has no rows, and no row of the input has `Z`. The levels of each key make a tree. */
function lookupOf(change) {
  const dice = seededDice(1);
  const keys = ["A", "B", "A", "Z", "x", "A", "", "é/ x", "B", "a", "A"];
  const rows = keys.map((key, at) => cellsOf(dice, `k${at + 1}`, 0).with(1, key));
  const depths = ["1", "0", "2", "1", "1", "3", "1", "5", "1", "1", "2"];
  return fileOf(
    withTrees(rows, dice, false).map((cells, at) => change(cells.with(-1, depths[at]))),
    "\n",
  );
}

export const LOOKUPS = {
  lines: lookupOf((cells) => cells),
  faulty: lookupOf((cells) => (cells[0] === "k9" ? cells.with(HEADER.indexOf("n"), "x") : cells)),
};
