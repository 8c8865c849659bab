import { describe, expect, test } from "vitest";
import { Warnings } from "../../../engine/base/warnings.ts";
import { readRange } from "../../../engine/sources/csv/range.ts";
import { openInput } from "../../../engine/sources/open.ts";
import { DEFAULT_INPUT } from "../../../engine/sources/settings.ts";
import { chunked, read, readInRanges, recordsOf } from "../../../scripts/fuzz/reading.ts";

const MIB = 2 ** 20;
const limits = (changed) => ({ limits: { ...DEFAULT_INPUT.limits, ...changed } });
const manyRows = (count) =>
  Array.from({ length: count }, (_, row) => `${row},"say ""${row}""\r\nagain",é\r\n`).join("");

/** Endless, so that only a refusal ends the read. */
function endless(start, text) {
  const source = { bytes: 0, closed: false };
  const chunk = Buffer.alloc(65536, text);
  source.chunks = (async function* () {
    try {
      yield Buffer.from(start);
      for (;;) {
        source.bytes += chunk.length;
        yield chunk;
      }
    } finally {
      source.closed = true;
    }
  })();
  return source;
}

async function drain(chunks, settings = {}) {
  const opened = await openInput(chunks, { ...DEFAULT_INPUT, ...settings }, new Warnings());
  try {
    return await recordsOf(opened.batches());
  } finally {
    await opened.close();
  }
}

describe("cells and lines", () => {
  test("lines are those that an editor shows", async () => {
    const { records } = await read('a,b\r\n1,"x\r\ny\rz\n"\r\n\r,\n2,w\r3,v');
    expect(records.map(({ line, cells }) => [line, ...cells])).toEqual([
      [2, "1", "x\r\ny\rz\n"],
      [8, "2", "w"],
      [9, "3", "v"],
    ]);
  });

  test("only cells that are not quoted are trimmed", async () => {
    expect((await read(' a , b\n x\u00a0, " y " \n')).rows).toEqual([["x", " y "]]);
    expect((await read("a,b\n x , y\n", { trim: false })).rows).toEqual([[" x ", " y"]]);
  });

  test("a bare quote inside a cell is text", async () => {
    expect((await read('a,b\n5" nail,x"y"\n')).rows).toEqual([['5" nail', 'x"y"']]);
  });

  test("quoted empty cells make a row, and bare separators do not", async () => {
    expect((await read('a,b\n"",""\n,\n , \n')).rows).toEqual([["", ""]]);
  });

  test("comments, skip and skipLast", async () => {
    const { records, columns, sample } = await read('"title\n\n// a "note\nx,y\n1,//\n// b\n2,3\n"a"b,4\nend\n\n', {
      skip: 2,
      comment: "//",
      skipLast: 2,
    });
    expect(columns).toEqual(["x", "y"]);
    expect(records.map(({ line, skipped, fault }) => [line, skipped, fault])).toEqual([
      [5, false, undefined],
      [7, false, undefined],
      [8, true, undefined],
      [9, true, undefined],
    ]);
    expect(sample).toEqual([
      ["1", "//"],
      ["2", "3"],
    ]);
  });

  test("an escape keeps its place where it has nothing to escape", async () => {
    const { rows } = await read(String.raw`"C:\temp \"x\" \\ \,",b`, { header: false, escape: "\\" });
    expect(rows).toEqual([[String.raw`C:\temp "x" \ ,`, "b"]]);
  });

  test("with no quote, quotes are text", async () => {
    expect((await read('a\tb\n"x\t"y" z\n', { quote: "" })).rows).toEqual([['"x', '"y" z']]);
  });

  test("a file much larger than the window, in odd chunks", async () => {
    const { records } = await read(`a,b,c\r\n${manyRows(60_000)}`, { skipLast: 20_000 }, 1021);
    const isRight = ({ cells, line, skipped }, row) =>
      cells.join() === `${row},say "${row}"\r\nagain,é` && line === 2 + 2 * row && skipped === row >= 40_000;
    expect(records.filter(isRight).length).toBe(60_000);
  });

  test("records and headers longer than the sample", async () => {
    const names = Array.from({ length: 20_000 }, (_, column) => `${"n".repeat(60)}${column}`);
    const long = 'x"\n'.repeat(MIB);
    const { columns, rows } = await read(
      `${"\n".repeat(2 * MIB)}${names.join(";")}\n"${long.replaceAll('"', '""')}"${";1".repeat(19_999)}`,
    );
    expect(columns).toEqual(names);
    expect([rows.length, rows[0].length, rows[0][0] === long]).toEqual([1, 20_000, true]);
  });

  test("skip reaches past the sample", async () => {
    const { columns, records } = await read(`${"x\r\n".repeat(MIB)}a,b\n1,2\n`, { skip: MIB });
    expect([columns, records[0].line]).toEqual([["a", "b"], MIB + 2]);
  });
});

describe("columns", () => {
  test.each([
    ["x,,x,x_2,__proto__\n1,2,3,4,5", {}, ["x", "column2", "x_3", "x_2", "__proto__"]],
    ["a,b,,\n1,2,,\n", {}, ["a", "b"]],
    ["a,b,,\n1,2,,\n1,2,3,\n", {}, ["a", "b", "column3"]],
    ["1,2\n1,2,3\n4,5\n", { header: false }, ["column1", "column2"]],
    ["1,2\n1,2,3\n4,5\n", { header: false, shortRows: "pad" }, ["column1", "column2", "column3"]],
    ["1,2\n", { header: ["p", "q"] }, ["p", "q"]],
    ["H|1\nD|2|3\n", { header: false, records: { by: 1, layouts: new Map() } }, []],
  ])("%j with %j", async (text, settings, columns) => {
    expect((await read(text, settings)).columns).toEqual(columns);
  });

  test("a header with no rows is valid", async () => {
    expect(await read("a;b")).toMatchObject({ columns: ["a", "b"], rows: [], codes: [] });
  });
});

describe("faults", () => {
  test("text after a closing quote spoils one record", async () => {
    const { records } = await read('a,b\n1,"x"y\n2,"open\n3,"z"\n4,ok\n');
    expect(records.map(({ line, raw, fault }) => [line, raw, fault?.code, fault?.column])).toEqual([
      [2, '1,"x"y', "BAD_QUOTE", "b"],
      [3, '2,"open\n3,"z"', "BAD_QUOTE", "b"],
      [5, "4,ok", undefined, undefined],
    ]);
    expect(records[1].fault.message).toContain("opens on line 3");
  });

  test("a quote that never closes is reported where it opened", async () => {
    await expect(read('a,b\n"x\ny","open\n1,2\n')).rejects.toMatchObject({
      code: "UNCLOSED_QUOTE",
      line: 3,
      excerpt: 'y","open',
    });
  });

  test.each(["", "\ufeff", "\n \n,,\n"])("%j is empty", async (text) => {
    await expect(read(text)).rejects.toMatchObject({ code: "EMPTY_INPUT" });
  });

  test("a malformed header fails the file", async () => {
    await expect(read('"a"b,c\n1,2')).rejects.toMatchObject({ code: "BAD_QUOTE", line: 1 });
  });

  test.each([10, 2 * MIB])("the source's own error passes through after %i bytes", async (length) => {
    const error = new Error("connection reset");
    async function* failing() {
      yield Buffer.alloc(length, "a,b\n");
      throw error;
    }
    await expect(drain(failing())).rejects.toBe(error);
  });
});

describe("limits", () => {
  test.each([
    ["no line end", "", "x", "CELL_TOO_LARGE", 1, 3],
    ["zeros", "", "\0", "CELL_TOO_LARGE", 1, 3],
    ["an open quote", 'a,b\n1,2\n3,"', "x,y\n", "CELL_TOO_LARGE", 3, 3],
    ["endless cells", "a,b\n", "x,", "TOO_MANY_COLUMNS", 2, 2],
    ["endless long cells", "a,b\n", `${"x".repeat(65535)},`, "RECORD_TOO_LARGE", 2, 3],
  ])("%s is refused early", async (_, start, text, code, line, mostMiB) => {
    const source = endless(start, text);
    await expect(drain(source.chunks, limits({ cellBytes: MIB, recordBytes: 2 * MIB }))).rejects.toMatchObject({
      code,
      line,
      hint: expect.stringContaining("input.limits."),
    });
    expect(source.bytes).toBeLessThan(mostMiB * MIB);
    expect(source.closed).toBe(true);
  });

  test.each([
    ["cellBytes", 5, "CELL_TOO_LARGE"],
    ["recordBytes", 9, "RECORD_TOO_LARGE"],
    ["columns", 3, "TOO_MANY_COLUMNS"],
  ])("%s is exact", async (key, limit, code) => {
    const text = "a,b\n1,2\nabcde,3,4\r\n";
    expect((await read(text, limits({ [key]: limit }))).rows.length).toBe(2);
    await expect(read(text, limits({ [key]: limit - 1 }))).rejects.toMatchObject({ code, line: 3 });
  });
});

describe("ranges", () => {
  test.each([{}, { skipLast: 3 }])("of every size give what one read gives, with %j", async (settings) => {
    const text = '\ufeff```\nid,kg\n,kg\n1,"2\r\n3"\r\n\r\n\nid,kg\n2,5\n3,6\nTotal,11\n\n```';
    const { records, warnings } = await read(text, settings);
    expect(records.filter((record) => record.skipped).length).toBeGreaterThan(2);
    for (let size = 1; size < text.length; size++)
      expect(await readInRanges(text, settings, size)).toEqual({ records, warnings });
  });

  test("a range reads little past its end, and lets go of its source", async () => {
    const { layout } = await openInput(chunked("a,b\n1,2\n"), DEFAULT_INPUT, new Warnings());
    const source = endless("", "1,2\n");
    const range = readRange(source.chunks, layout, DEFAULT_INPUT, new Warnings(), {
      from: 100,
      until: 110,
      firstLine: 7,
      last: false,
    });
    expect((await recordsOf(range.batches())).map(({ offset, line }) => [offset, line])).toEqual([
      [100, 7],
      [104, 8],
      [108, 9],
    ]);
    expect(range.end()).toEqual({ offset: 112, lines: 3 });
    expect([source.bytes < MIB, source.closed]).toEqual([true, true]);
  });
});
