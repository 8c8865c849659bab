// The reference interpreter: what a mapping means, with everything in memory and no thought for speed.
// It shares the loaded definition and Decimal with the engine, and nothing else.
import { evaluate, rowScope } from "./expressions.ts";
import { Table } from "./fields.ts";
import { documentScope, write } from "./formats.ts";
import { withSubtrees } from "./nesting.ts";
import { outermostRepeats } from "./repeats.ts";
import { indexFiles, outermostGroups, partitionsOf, splitDocuments } from "./split.ts";
import { unmatchedCount, unwrittenRows } from "./usage.ts";
import { Bad, Failure, isTrue } from "./values.ts";

/** `outputs` goes from each output's name (its format, or its path in a split) to its text. */
function writeAll(table, rows, index) {
  const documents = table.definition.output.split
    ? splitDocuments(table, rows)
    : [{ scope: documentScope(table, rows) }];
  const written = documents.map((document) => ({ ...document, ...write(document.scope) }));
  const files = written.flatMap(({ path, texts }) =>
    texts.map(([format, text]) => [path ? `${path}.${format}` : format, text]),
  );
  return {
    outputs: Object.fromEntries([...files, ...(index ? indexFiles(index, written) : [])]),
    unwritten: written.flatMap(({ scope, visits }) => unwrittenRows(scope.rows, visits)).length,
    unmatched: unmatchedCount(
      table,
      written.flatMap(({ joins }) => joins),
    ),
  };
}

/** Whether `action` finds a bad value, whose row is then added to `bad`. */
function finds(bad, action) {
  try {
    action();
    return false;
  } catch (error) {
    if (!(error instanceof Bad)) throw error;
    if (!error.rows[0]) throw new Failure(error.message);
    for (const row of error.rows) bad.add(row);
    return true;
  }
}

/** The rows that bad rows take along. The generator gives such mappings one outermost repeat. */
function takenAlong(table, rows, bad) {
  const { root, errors } = table.definition;
  const [node] = outermostRepeats(root);
  if (bad.size === 0 || (errors.reject === "row" && node?.repeat.kind !== "starting")) return [];
  return (errors.reject === "document" ? [rows] : outermostGroups(table, rows))
    .filter((group) => (errors.reject === "row" ? group.slice(0, 1) : group).some((row) => bad.has(row)))
    .flat()
    .filter((row) => !bad.has(row));
}

function convert(table, index) {
  const { where, fields, errors } = table.definition;
  const bad = new Set();
  const wanted = table.rows.filter((row) => {
    let keep = true;
    finds(bad, () => (keep = !where || isTrue(evaluate(where.syntax, rowScope(table, row)))));
    return keep;
  });
  for (const row of wanted) finds(bad, () => fields.map(({ name }) => table.read(name, row)));

  // Writing can find more bad values. Each time it does, it starts again without that row.
  let kept = wanted;
  const good = () => kept.filter((row) => !bad.has(row));
  do {
    const along = partitionsOf(table, kept).flatMap(({ rows }) => takenAlong(table, rows, bad));
    kept = good().filter((row) => !along.includes(row));
    for (const { rows } of partitionsOf(table, kept)) {
      const left = () => rows.filter((row) => !bad.has(row));
      while (finds(bad, () => write({ ...documentScope(table, left()), trial: true })));
    }
  } while (good().length < kept.length);

  const read = table.rows.length;
  const rejects = wanted.filter((row) => !kept.includes(row));
  if (rejects.length > (errors.maxRejects.rows ?? (read * errors.maxRejects.percent) / 100)) {
    throw new Failure("too many bad rows");
  }
  const { outputs, unwritten, unmatched } = writeAll(table, kept, index);
  return {
    outputs,
    unmatched,
    rows: {
      read,
      converted: kept.length,
      rejected: rejects.length,
      skipped: read - wanted.length,
      ...(unwritten && { unwritten }),
    },
    rejects: rejects.map((row) => ({ line: row.line, takenAlong: !bad.has(row) })),
  };
}

/**
 * What converting `records` (`{ line, cells }`) gives: `{ outputs, rows, rejects, unmatched }`, or `{ failure }`.
 * `lookups` has the `records` of each lookup, whose header is the input's. `index` defines `output.split.index`.
 */
export function interpret(loaded, header, records, { lookups = {}, index = undefined } = {}) {
  const definition = { ...loaded, root: withSubtrees(loaded.root) };
  const tables = new Map();
  for (const [name, lookup] of definition.lookups)
    tables.set(name, new Table(definition, header, lookups[name].records, tables, lookup));
  try {
    return convert(new Table(definition, header, records, tables), index);
  } catch (error) {
    if (error instanceof Failure) return { failure: error.message };
    throw error;
  }
}
