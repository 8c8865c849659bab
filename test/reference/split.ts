// `output.split`: which rows go into which document, and what each is called.
import { createHash } from "node:crypto";
import { templateValue } from "./expressions.ts";
import { Table } from "./fields.ts";
import { documentScope, write } from "./formats.ts";
import { outermostRepeats, repeatsOf } from "./repeats.ts";
import { Failure, groupBy, sameKeys, spell } from "./values.ts";

/** The rows of each outermost group, before `$if`. Only batches depend on `$sort`. */
export function outermostGroups(table, rows) {
  const [node] = outermostRepeats(table.definition.root);
  if (node.repeat.kind === "tree") return rows.map((row) => [row]);
  const sort = node.repeat.kind === "size" ? node.sort : [];
  return repeatsOf({ ...node, conditions: [], sort }, documentScope(table, rows)).map((change) => change.rows);
}

/** The rows of each key of `split.by`, with that key. A row that lacks some of the key stays with its group. */
export function partitionsOf(table, rows) {
  const by = table.definition.output.split?.by ?? [];
  if (by.length === 0) return [{ key: [], rows }];
  const keyOf = (row) => by.map(({ name }) => table.read(name, row));
  const filled = (key) => key.filter((value) => value !== null).length;
  const keys = new Map();
  // The rows of a batch have nothing to do with each other.
  const isBatched = outermostRepeats(table.definition.root)[0].repeat.kind === "size";
  for (const group of isBatched ? rows.map((row) => [row]) : outermostGroups(table, rows)) {
    let current = group.map(keyOf).reduce((best, key) => (filled(key) > filled(best) ? key : best));
    for (const row of group) {
      const own = keyOf(row);
      if (own.some((value, at) => value !== null && !sameKeys([value], [current[at]]))) current = own;
      keys.set(row, current);
    }
  }
  return groupBy(rows, (row) => keys.get(row)).map((own) => ({ key: keys.get(own[0]), rows: own }));
}

/** The rows of each outermost element, in the order of writing. A row that `$if` leaves out still counts in totals. */
function unitsOf(node, scope) {
  const picked = repeatsOf(node, scope).flatMap((change) => change.rows);
  return repeatsOf({ ...node, conditions: [] }, scope).map((change) => ({
    change,
    picked: change.rows.filter((row) => picked.includes(row)).length,
  }));
}

/** The scopes of one key's parts, each filled until the next outermost element would not fit. */
function partsOf(table, all, documentsBefore) {
  const { root, output } = table.definition;
  const { rows: maxRows = Infinity, bytes } = output.split;
  const numbered = (rows, part) => ({ ...documentScope(table, rows), part, serial: documentsBefore + part });
  if (maxRows === Infinity && !bytes) return [numbered(all, 1)];
  const [node] = outermostRepeats(root);
  const scopeOf = (held, part) => {
    const changes = held.filter(({ picked }) => picked > 0).map(({ change }) => change);
    const rows = held.flatMap(({ change }) => change.rows);
    return { ...numbered(rows, part), given: { node, changes } };
  };
  const tooLarge = (held, part) =>
    bytes && write({ ...scopeOf(held, part), trial: true }).texts.some(([, text]) => Buffer.byteLength(text) > bytes);
  const filled = [[]];
  for (const unit of unitsOf(node, documentScope(table, all))) {
    const held = filled.at(-1);
    const count = held.reduce((sum, { picked }) => sum + picked, 0);
    const tooMany = count > 0 && unit.picked > 0 && count + unit.picked > maxRows;
    if (tooMany || (held.length > 0 && tooLarge([...held, unit], filled.length))) filled.push([unit]);
    else held.push(unit);
    if (tooLarge(filled.at(-1), filled.length)) throw new Failure("one element exceeds split.bytes");
  }
  if (tooLarge(filled.at(-1), filled.length)) throw new Failure("the bare document exceeds split.bytes");
  return filled.map((held, index) => scopeOf(held, index + 1));
}

function pathOf(scope, key) {
  const { by, name } = scope.table.definition.output.split;
  if (name) return spell(templateValue(name, scope)).replace(/^\.|[/\\:*?"<>|\p{Cc}]/gu, "_") || "_";
  const folders = key.map((value, index) => `${by[index].name}=${encodeURIComponent(spell(value))}/`);
  return `${folders.join("")}part-${String(scope.part).padStart(5, "0")}`;
}

/** Each document as `{ scope, key, path }`. Its path has no extension. */
export function splitDocuments(table, all) {
  const documents = [];
  for (const { key, rows } of partitionsOf(table, all)) {
    for (const scope of partsOf(table, rows, documents.length))
      documents.push({ scope, key, path: pathOf(scope, key) });
  }
  const names = documents.map(({ path }) => path.toLowerCase());
  if (table.definition.output.split.name && new Set(names).size < names.length) throw new Failure("a name repeats");
  return documents;
}

/** For each format, the path and the text of the index of its files. `parts` are documents with their `texts`. */
export function indexFiles(definition, parts) {
  return definition.output.formats.map((format) => {
    const records = parts.map(({ scope: { serial, part, rows }, key, path, texts }) => {
      const text = new Map(texts).get(format);
      const stored = [Buffer.byteLength(text), createHash("sha256").update(text).digest("hex")];
      return { cells: [`${path}.${format}`, path, serial, part, rows.length, ...stored, ...key].map(spell) };
    });
    const table = new Table(definition, definition.input.header, records);
    const scope = documentScope(table, table.rows);
    return [`${pathOf(scope, [])}.${format}`, write(scope, [format]).texts[0][1]];
  });
}
