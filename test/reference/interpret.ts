// The reference interpreter: what a mapping means, with everything in memory and no thought for speed.
// It shares the loaded definition and Decimal with the engine, and nothing else.
import { evaluate, rowScope } from "./expressions.ts";
import { Table } from "./fields.ts";
import { json, jsonl } from "./json.ts";
import { outermostRepeats, repeatsOf } from "./repeats.ts";
import { build } from "./tree.ts";
import { Bad, Failure, groupBy, isTrue, sameKeys, spell } from "./values.ts";
import { xml } from "./xml.ts";

const WRITERS = { xml, json, jsonl };

const documentScope = (table, rows) => ({ table, rows, group: rows });

/** From each format to its text. */
function documents(scope) {
  const { definition } = scope.table;
  const [root] = build(definition.root, scope);
  return definition.output.formats.map((format) => [format, WRITERS[format](root, definition)]);
}

/** The rows of each outermost element, in the order of writing. A row that `$if` leaves out still counts in totals. */
function unitsOf(table, rows) {
  const [node] = outermostRepeats(table.definition.root);
  const scope = documentScope(table, rows);
  const picked = repeatsOf(node, scope).flatMap((change) => change.rows);
  return repeatsOf({ ...node, conditions: [] }, scope).map((change) => ({
    change,
    picked: change.rows.filter((row) => picked.includes(row)).length,
  }));
}

/** The parts of one folder, each filled until the next outermost element would not fit. */
function parts(table, units) {
  const { root, output } = table.definition;
  const { rows: maxRows = Infinity, bytes } = output.split;
  const [node] = outermostRepeats(root);
  const write = (held, part, trial = false) => {
    const changes = held.filter(({ picked }) => picked > 0).map(({ change }) => change);
    const rows = held.flatMap(({ change }) => change.rows);
    return documents({ ...documentScope(table, rows), part, trial, given: { node, changes } });
  };
  const tooLarge = (held, part) => bytes && write(held, part, true).some(([, text]) => Buffer.byteLength(text) > bytes);
  const filled = [[]];
  for (const unit of units) {
    const held = filled.at(-1);
    const count = held.reduce((sum, { picked }) => sum + picked, 0);
    const tooMany = count > 0 && unit.picked > 0 && count + unit.picked > maxRows;
    if (tooMany || (held.length > 0 && tooLarge([...held, unit], filled.length))) filled.push([unit]);
    else held.push(unit);
    if (tooLarge(filled.at(-1), filled.length)) throw new Failure("one element exceeds split.bytes");
  }
  if (tooLarge(filled.at(-1), filled.length)) throw new Failure("the bare document exceeds split.bytes");
  return filled.map((held, index) => write(held, index + 1));
}

/** The rows of each key of `split.by`, with that key. A row that lacks some of the key stays with its group. */
function partitionsOf(table, rows) {
  const by = table.definition.output.split?.by ?? [];
  if (by.length === 0) return [{ key: [], rows }];
  const keyOf = (row) => by.map(({ name }) => table.read(name, row));
  const filled = (key) => key.filter((value) => value !== null).length;
  const [node] = outermostRepeats(table.definition.root);
  const keys = new Map();
  for (const group of repeatsOf({ ...node, conditions: [], sort: [] }, documentScope(table, rows))) {
    let current = group.rows.map(keyOf).reduce((best, key) => (filled(key) > filled(best) ? key : best));
    for (const row of group.rows) {
      const own = keyOf(row);
      if (own.some((value, at) => value !== null && !sameKeys([value], [current[at]]))) current = own;
      keys.set(row, current);
    }
  }
  return groupBy(rows, (row) => keys.get(row)).map((own) => ({ key: keys.get(own[0]), rows: own }));
}

/** From each output's name (its format, or its path in a split) to its text. */
function outputsOf(table, all) {
  const { split } = table.definition.output;
  if (!split) return Object.fromEntries(documents(documentScope(table, all)));
  const outputs = {};
  for (const { key, rows } of partitionsOf(table, all)) {
    const folder = key.map((value, index) => `${split.by[index].name}=${encodeURIComponent(spell(value))}/`);
    const isCut = split.rows || split.bytes;
    const written = isCut
      ? parts(table, unitsOf(table, rows))
      : [documents({ ...documentScope(table, rows), part: 1 })];
    written.forEach((texts, index) => {
      const name = `${folder.join("")}part-${String(index + 1).padStart(5, "0")}`;
      for (const [format, text] of texts) outputs[`${name}.${format}`] = text;
    });
  }
  return outputs;
}

/** Whether `action` finds a bad value, whose row is then added to `bad`. */
function finds(bad, action) {
  try {
    action();
    return false;
  } catch (error) {
    if (!(error instanceof Bad)) throw error;
    if (!error.row) throw new Failure(error.message);
    bad.add(error.row);
    return true;
  }
}

/** The rows that bad rows take along. The generator gives such mappings one outermost repeat. */
function takenAlong(table, rows, bad) {
  const { root, errors } = table.definition;
  const [node] = outermostRepeats(root);
  const starting = node?.repeat.kind === "starting";
  if (bad.size === 0 || !(starting || errors.reject === "group")) return [];
  return repeatsOf({ ...node, sort: [] }, documentScope(table, rows))
    .filter((group) => (errors.reject === "group" ? group.rows : group.rows.slice(0, 1)).some((row) => bad.has(row)))
    .flatMap((group) => group.rows)
    .filter((row) => !bad.has(row));
}

function convert(table) {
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
      while (finds(bad, () => documents({ ...documentScope(table, left()), part: 1, trial: true })));
    }
  } while (good().length < kept.length);

  const read = table.rows.length;
  const rejects = wanted.filter((row) => !kept.includes(row));
  if (rejects.length > (errors.maxRejects.rows ?? (read * errors.maxRejects.percent) / 100)) {
    throw new Failure("too many bad rows");
  }
  return {
    outputs: outputsOf(table, kept),
    rows: { read, converted: kept.length, rejected: rejects.length, skipped: read - wanted.length },
    rejects: rejects.map((row) => ({ line: row.line, takenAlong: !bad.has(row) })),
  };
}

/** What converting `records` (`{ line, cells }`) gives: `{ outputs, rows, rejects }`, or `{ failure }`. */
export function interpret(definition, header, records) {
  try {
    return convert(new Table(definition, header, records));
  } catch (error) {
    if (error instanceof Failure) return { failure: error.message };
    throw error;
  }
}
