// How a reader of the document can tell siblings apart, and where it cannot.

import type { Place } from "../../../base/errors.ts";
import type { Format } from "../../../base/formats.ts";
import type { Expr } from "../../../plan/expr.ts";
import type { Element } from "../../../plan/nodes.ts";
import type { ElementPattern, Loss } from "./pattern.ts";
import { namesWritten } from "./reads.ts";
import { conditionKey } from "./repeats.ts";
import { contradict } from "./sources.ts";

export interface Sibling {
  pattern: ElementPattern;
  node: Element;
  conditions: Expr[];
}

function countVaries({ pattern, node, conditions }: Sibling): boolean {
  return conditions.length > 0 || node.empty === "omit" || pattern.own.length > 0;
}

/**
 * Among the elements of a `.` block that repeats, marks those of which one row writes only one. Gives whether JSON puts
 * the elements of one row into separate arrays. The first `shared` conditions of each are those of the block.
 */
export function markAlternatives(children: readonly Sibling[], shared: number): boolean {
  const own = ({ conditions }: Sibling): Expr[] => conditions.slice(shared);
  let isSplit = false;
  for (const a of children) {
    for (const b of children) {
      const differ = own(a).length > 0 && own(b).length > 0 && conditionKey(own(a)) !== conditionKey(own(b));
      const overlap = namesWritten(a.node).some((name) => namesWritten(b.node).includes(name));
      const areAlternatives = differ && (overlap || contradict(a.pattern.implied, b.pattern.implied));
      if (areAlternatives) a.pattern.alternatives.add(b.pattern);
      else isSplit ||= a.pattern.key !== b.pattern.key;
    }
  }
  return isSplit;
}

/** Among children whose names the mapping states. */
export function lossesOfNamesakes(children: readonly Sibling[]): Loss[] {
  return children.flatMap((child, order) => {
    const { pattern, node } = child;
    const namesakes = children.filter((other) => other !== child && other.pattern.name === pattern.name);
    const hasLookalike = children.slice(order + 1).some((other) => outlineOf(other.pattern) === outlineOf(pattern));
    const hasUnknownNamesake = namesakes.some((other) => other.pattern.ignored || other.pattern.isNestedNode);
    const isAmbiguous =
      (countVaries(child) && hasLookalike) || (hasUnknownNamesake && !pattern.attributes[0]?.predicate);
    if (pattern.ignored || !isAmbiguous) return [];
    const message = `nothing tells this ${pattern.name} from another, which may be read in its place`;
    const hint = "Give each a predicate, as in name[@type='a'].";
    return [{ code: "NOT_RESTORED", message, hint, place: node.place, serious: true }];
  });
}

/** Among the children and attributes of one element whose names come from cells. */
export function lossesOfCellNames(
  parent: ElementPattern,
  place: Place,
  children: readonly Sibling[],
  format: Format,
  hasAttributePrefix: boolean,
): Loss[] {
  const named = children.filter(({ node }) => node.dynamicName);
  const elements = [...parent.cellNamedChildren, ...(parent.anyChild ? [parent.anyChild] : [])];
  const attributes = parent.cellNamedAttributes.length + Number(parent.anyAttribute);
  const readsNames = parent.cellNamedAttributes.length > 0 || named.some(({ pattern }) => !pattern.ignored);
  const looksAlikeInJson = readsNames && !hasAttributePrefix && elements.length > 0 && attributes > 0;
  const lose = (message: string, at: Place, serious: boolean): Loss[] => {
    return [{ code: "NOT_RESTORED", message, hint: "Wrap it in an element of its own.", place: at, serious }];
  };
  const hasRivals = (elements.length > 1 && (readsNames || parent.anyChild)) || attributes > 1;
  if (hasRivals) {
    const message = `nothing tells a node with a $name in ${parent.name} from another whose name also comes from the input`;
    return lose(message, named[0]?.node.place ?? place, true);
  }
  const inJson = `in JSON, nothing tells an attribute of ${parent.name} from a child where their names come from the input`;
  const losses = looksAlikeInJson ? lose(inJson, place, format !== "xml") : [];
  // One JSON object cannot have a key twice, so a cell never has the key of a sibling that is always there.
  const [own] = named.filter(({ pattern }) => !pattern.ignored);
  const rival = children.find((child) => {
    const mayComeFirst = format === "xml" && (child.pattern.order > own?.pattern.order || child.pattern.repeats);
    return !child.node.dynamicName && child.pattern.uri === own?.pattern.uri && (countVaries(child) || mayComeFirst);
  });
  if (!rival) return losses;
  const message = `an element that $name calls ${rival.pattern.name} is read as its sibling of that name`;
  return [...losses, ...lose(message, own.node.place, true)];
}

/** Equal for elements that have the same names and constants throughout, so that a reader cannot tell them apart. */
function outlineOf({ name, attributes, children, text, isNestedNode }: ElementPattern): string {
  if (isNestedNode) return name;
  const constants = [text, ...attributes].map((value) => value?.source.kind === "constant" && value.source.text);
  return JSON.stringify([name, constants, [...children.values()].flat().map(outlineOf)]);
}
