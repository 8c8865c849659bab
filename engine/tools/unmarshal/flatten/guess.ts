// Guesses from a document's outline which nodes are its records.
import { ancestorsOf, childrenOf, itemsOf, type OutlineNode, valuesIn } from "./outline.ts";
import { ANY, nodesAt, pathOf, type RecordPath, recordsIn } from "./record-path.ts";

/** Elements that are records even where there is only one, as in a feed with a single entry. */
const RECORD_ELEMENT = /^(item|entry|record|row|url)$/i;
/** Keys under which APIs put their records. */
const RECORDS_KEY = /^(data|items|entries|records|rows|results?|values?|features|hits|docs|content)$/i;
/** Values that describe a file or an answer as a whole, and so do not make a record of what holds them. */
const ENVELOPE_VALUE =
  /^(ok|success|status|code|message|error|source|generated.*|timestamp|limit|offset|(next|prev|has).*|total.*|.*(version|page|count|cursor).?)$/i;
/** With such a name, a node is preferred to one that holds up to so many times its values. */
const USUAL_NAME_WEIGHT = 4;
/** A node that repeats more often than this in one parent is better as rows than as numbered columns. */
const LONG_LIST = 100;
/** A short list with less than this share of the document's values is a part of a single record. */
const MIN_SHARE = 0.2;
/** A node with no more columns of its own than this may be a mere heading over the records inside it. */
const HEADING_COLUMNS = 2;

export function guessRecordPath(document: OutlineNode): RecordPath {
  const [top] = childrenOf(document);
  const all = valuesIn(document);
  const likely = outermost(document, (node) => holdsKeyedRecords(node) || (node !== top && isLikelyRecord(node, all)));
  let node = heaviest(likely);
  if (!node || isMinor(node, all)) return pathOf(singleRecord(top));
  if (holdsKeyedRecords(node)) return { isAbsolute: true, steps: [...pathOf(node).steps, ANY] };
  for (let inner = innerRecord(node); inner; inner = innerRecord(node)) node = inner;
  return widened(node, document);
}

/** The paths that a user may have meant, for a message. */
export function repeatingPaths(document: OutlineNode): RecordPath[] {
  const below = (node: OutlineNode): OutlineNode[] => childrenOf(node).flatMap((child) => [child, ...below(child)]);
  return below(document)
    .filter((node) => repeats(node) && node.children.size > 0)
    .map(pathOf);
}

/** It does repeat, or stands where it could: in an array, or as a `book` in `books`. */
function repeats({ kind, local, parent, mostInOneParent }: OutlineNode): boolean {
  const isInList = kind === "item" ? parent?.isArray : kind === "element" && parent?.local === `${local}s`;
  return mostInOneParent > 1 || isInList === true;
}

function hasUsualName({ kind, local, parent, isArray }: OutlineNode): boolean {
  if (kind === "item") return RECORDS_KEY.test(parent?.local ?? "");
  if (kind === "key") return isArray && RECORDS_KEY.test(local);
  return RECORD_ELEMENT.test(local);
}

function isLikelyRecord(node: OutlineNode, valuesInDocument: number): boolean {
  // An answer with no results.
  if (node.isArray && node.children.size === 0) return hasUsualName(node) || plainValuesAround(node) === 0;
  const isLong = node.mostInOneParent > LONG_LIST;
  if (node.children.size === 0) return repeats(node) && (isLong || node.texts === valuesInDocument);
  if (node.kind !== "key" && hasUsualName(node)) return true;
  // A list that holds less than the plain values around it is rather a part of a single record.
  return repeats(node) && valuesIn(node) > plainValuesAround(node);
}

function isMinor(node: OutlineNode, valuesInDocument: number): boolean {
  if (hasUsualName(node) || node.count > LONG_LIST || plainValuesAround(node) === 0) return false;
  return valuesIn(node) < MIN_SHARE * valuesInDocument;
}

const plainValuesByParent = new WeakMap<OutlineNode, number>();

function plainValuesAround(node: OutlineNode): number {
  let sum = 0;
  for (const ancestor of ancestorsOf(node)) {
    // Counted once for each parent, since a wide one is asked by each of its children.
    const count = plainValuesByParent.get(ancestor) ?? childrenOf(ancestor).filter(isPlainValue).length;
    plainValuesByParent.set(ancestor, count);
    sum += count;
  }
  return sum;
}

function isPlainValue({ children, texts, local }: OutlineNode): boolean {
  return children.size === 0 && texts > 0 && !ENVELOPE_VALUE.test(local.slice(0, 40));
}

/** An object such as `{"u1": {…}, "u2": {…}}`, whose keys are the IDs of records that are alike. */
function holdsKeyedRecords(node: OutlineNode): boolean {
  const children = childrenOf(node);
  const looksLikeIds = children.length > 2 || children.every(({ local }) => /\d/.test(local));
  if (node.count > 1 || children.length < 2 || !looksLikeIds) return false;
  return children.every((child) => child.kind === "key" && !child.isArray && areAlike(child, children[0]));
}

function outermost(node: OutlineNode, passes: (node: OutlineNode) => boolean): OutlineNode[] {
  return childrenOf(node).flatMap((child) => (passes(child) ? [child] : outermost(child, passes)));
}

/** The first of those that hold the most values. */
function heaviest(nodes: readonly OutlineNode[]): OutlineNode | undefined {
  const weights = nodes.map((node) => valuesIn(node) * (hasUsualName(node) ? USUAL_NAME_WEIGHT : 1));
  return nodes[weights.indexOf(weights.reduce((most, weight) => Math.max(most, weight), 0))];
}

/** The records inside a node that only groups them, as a shelf does its books. */
function innerRecord(node: OutlineNode): OutlineNode | undefined {
  const hasNamedChildren = (inner: OutlineNode): boolean => childrenOf(inner).some(({ kind }) => kind !== "item");
  const inner = heaviest(outermost(node, (each) => repeats(each) && hasNamedChildren(each)));
  if (!inner) return undefined;
  const own = columnsIn(node) - columnsIn(inner);
  const hasFewColumns = own <= HEADING_COLUMNS && own < columnsIn(inner);
  const isHeading = hasFewColumns && inner.count > node.count && !hasUsualName(node);
  return isHeading || inner.mostInOneParent > LONG_LIST ? inner : undefined;
}

function columnsIn(node: OutlineNode): number {
  const own = node.texts > 0 || node.children.size === 0 ? 1 : 0;
  return childrenOf(node).reduce((sum, child) => sum + columnsIn(child), own);
}

/** Goes down through the nodes that wrap one other. A wrapper may have a few attributes, such as a version. */
function singleRecord(node: OutlineNode): OutlineNode {
  const [only, second] = childrenOf(node).filter(({ kind }) => kind !== "attribute");
  if (!only || second || only.children.size === 0 || only.mostInOneParent > 1 || itemsOf(only)) return node;
  return node.texts === 0 && 3 * valuesIn(only) > 2 * valuesIn(node) ? singleRecord(only) : node;
}

/** Puts `*` for a step where other names lead to the same kind of record. */
function widened(node: OutlineNode, document: OutlineNode): RecordPath {
  let path = pathOf(node);
  let found = nodesAt(path, document).length;
  for (let at = path.steps.length - 1; at >= 0; at--) {
    const wider = { ...path, steps: path.steps.with(at, ANY) };
    const nodes = nodesAt(wider, document);
    const fits = nodes.flatMap(recordsIn).every((other) => other.kind === node.kind && areAlike(other, node));
    if (nodes.length > found && fits) [path, found] = [wider, nodes.length];
  }
  return path;
}

/** Most of their children's names are common to both. */
function areAlike(one: OutlineNode, other: OutlineNode): boolean {
  const common = [...one.children.keys()].filter((identity) => other.children.has(identity)).length;
  return 2 * common > Math.max(one.children.size, other.children.size);
}
