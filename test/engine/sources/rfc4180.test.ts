import { parse } from "csv-parse/sync";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../engine/base/errors.ts";
import { read } from "../../../scripts/fuzz/reading.ts";

test("a backslash before a closing quote is no escape where doubling reads the whole file", async () => {
  expect(await read('a,b\n1,2\n"""\n,a\n\\","""\n,a\r,"\n"\r",""\n3,4')).toMatchObject({
    escape: '"',
    rows: [
      ["1", "2"],
      ['"\n,a\n\\', '"\n,a\r,'],
      ["\r", ""],
      ["3", "4"],
    ],
    codes: [],
  });
});

test("separators that the header lacks stay in their cells", async () => {
  const { rows, codes } = await read("id\n||\n2.5||\n3||\n");
  expect([rows, codes]).toEqual([[["||"], ["2.5||"], ["3||"]], ["DELIMITER_GUESSED"]]);
});

test("single quotes that nothing needs are taken off with a warning", async () => {
  const { rows, codes } = await read("id,name\n1,'Ada'\n2,'Ben'\n3,'Cy'\n");
  expect([rows[0], codes]).toEqual([["1", "Ada"], ["QUOTE_DOUBTFUL"]]);
});

const PIECES = [..."\"\"\\\\'',,;|\t\n\r :#^~-a1é", "\r\n", '\\"', "','", "Ada", "2.5", "Total", "kg", "```", "sep=;"];
/** A file is made of a few pieces, since it takes their repetition to mislead a guess. */
const files = fc
  .tuple(fc.integer({ min: 1, max: 4 }), fc.array(fc.constantFrom(...PIECES, "'x y'"), { minLength: 2, maxLength: 6 }))
  .chain(([width, pieces]) => {
    const text = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((some) => some.join(""));
    const row = fc.array(fc.record({ text, quoted: fc.boolean() }), { minLength: width, maxLength: width });
    return fc.record({
      names: fc.constant(["id", "name", "city", "note"].slice(0, width)),
      rows: fc.array(row, { minLength: 1, maxLength: 5 }),
      lineEnd: fc.constantFrom("\r\n", "\n"),
      ended: fc.boolean(),
    });
  });

/** Cells are trimmed unless quoted, and a line of bare separators is no row, so those get quotes too. */
function written({ text, quoted }, _, row) {
  const needsQuotes = /[",\r\n]/.test(text) || text !== text.trim() || row.every((each) => each.text === "");
  return quoted || needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}

test("a valid file with a plain header is read as csv-parse reads it, or not in silence", () =>
  fc.assert(
    fc.property(files, async ({ names, rows, lineEnd, ended }) => {
      const text = [names, ...rows.map((row) => row.map(written))].join(lineEnd) + (ended ? lineEnd : "");
      const reading = await read(text).catch((error) =>
        error instanceof InputError ? undefined : Promise.reject(error),
      );
      const isBad = ({ fault, cells }) =>
        fault || cells.length < names.length || cells.slice(names.length).some(Boolean);
      if (!reading || reading.codes.length > 0 || reading.records.some(isBad)) return;
      expect([reading.columns, ...reading.rows], JSON.stringify(text)).toEqual(parse(text));
    }),
    { seed: 4180, numRuns: 1000 },
  ));
