// What a written document has made no use of. It is told by its visits: `{ node, scope, results }` for each time that
// a node was built.
import { evaluate, rowScope } from "./expressions.ts";
import { groupLevel, isNeighbour, isTotal, rowLevel } from "./reads.ts";
import { outermostRepeats } from "./repeats.ts";
import { isComment, isText } from "./tree.ts";
import { isEmpty, isTrue } from "./values.ts";

const nodesIn = (node) => [node, ...[...(node.attributes ?? []), ...(node.children ?? [])].flatMap(nodesIn)];

/** Whether some format runs this node's guards, or its values. JSON has no comments, and JSON Lines only its lines. */
function isRun({ root, output: { formats } }, node, isGuard) {
  if (formats.includes("xml")) return true;
  if (node.kind === "comment") return false;
  if (formats.includes("json")) return true;
  const isInLine = (line) => nodesIn(line).includes(node) || (isGuard && nodesIn(node).includes(line));
  return outermostRepeats(root).some(isInLine);
}

function feeds(table, row, { name, args }) {
  const [argument, condition] = name === "count" ? [undefined, args[0]] : name === "sumBy" ? [] : args;
  if (condition && !isTrue(evaluate(condition, rowScope(table, row)))) return false;
  return argument?.kind !== "conditional" || !isEmpty(evaluate(argument, rowScope(table, row)));
}

/** The rows of a group, or of the document, that feed one of its totals. */
function feeding(node, { table, group }) {
  const totals = table.mentions.filter(({ syntax, level }) => {
    const owner = isTotal(syntax) && groupLevel(level);
    return owner && owner.node === node && owner.kind !== "join";
  });
  return group.filter((row) => totals.some(({ syntax }) => feeds(table, row, syntax)));
}

function usedBy({ node, scope, results }) {
  const { table, rows } = scope;
  const { definition, mentions } = table;
  if (node === definition.root) {
    const readsFirstRow = mentions.some(({ syntax, level, node: reader, isGuard }) => {
      return syntax.kind === "name" && rowLevel(level).kind === "document" && isRun(definition, reader, isGuard);
    });
    return [...(readsFirstRow ? rows.slice(0, 1) : []), ...feeding(node, scope)];
  }
  if (table.lookup || !node.repeat || node.repeat.kind === "list") return [];
  if (!["row", "tree"].includes(node.repeat.kind)) return [rows[0], ...feeding(node, scope)];
  // A repeat over the one row of another adds nothing to what that one did.
  if (scope.outer.isOneRow) return [];
  const writesXml = definition.output.formats.includes("xml");
  const isWritten = (result) => (isText(result) ? !isEmpty(result.value) : writesXml || !isComment(result));
  const hasNeighbours = mentions.some(({ syntax, level }) => isNeighbour(syntax) && level.node === node);
  const writesSeparator = node.separator && scope.position > 1 && results.length > 0;
  return hasNeighbours || writesSeparator || results.some(isWritten) ? rows : [];
}

export function unwrittenRows(rows, visits) {
  const used = new Set(visits.flatMap(usedBy));
  return rows.filter((row) => !used.has(row));
}

/** How many rows of the lookups were joined by none of these visits. */
export function unmatchedCount(input, joins) {
  const matched = joins.filter(({ node }) => isRun(input.definition, node, true));
  const isMatched = (table, { line }) =>
    matched.some(({ scope }) => scope.table === table && scope.rows.some((row) => row.line === line));
  return [...input.lookups.values()].flatMap((table) => table.rows.filter((row) => !isMatched(table, row))).length;
}
