// The nodes that the starter writes: those that are required, those on the way to a column's node, and a sample's constants.
import { MappingError, quoted } from "../../base/errors.ts";
import type { XmlNode } from "../../schema/read/xml.ts";
import { minSize, simplestBranch } from "../nodes/min-size.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import type { Placement } from "../pairing/placement.ts";
import { sideOf, termsOf } from "../pairing/terms.ts";
import type { SurveyedColumn } from "../starter/survey.ts";
import { Examples, MAX_COPIES } from "./examples.ts";
import { sharedColumnFor } from "./names.ts";

const MAX_NODES = 10_000;

/** An element or an attribute of the starter's document. */
export interface OutlineNode {
  schemaNode: SchemaNode;
  /** Its parent can do without it. */
  optional: boolean;
  /** If it is optional: it and its siblings in the same optional group. Once one is written, all must be. */
  optionalGroup: OutlineNode[];
  /** Its text comes from a column: `column`, or one that the input lacks. */
  hasValue: boolean;
  column: SurveyedColumn | undefined;
  /** The value that it keeps from the sample. */
  constant: string | undefined;
  /** The sample repeats it, so its one column holds a list. */
  isList: boolean;
  /** The attributes, then the elements. */
  children: OutlineNode[];
  /** The branches of a choice that could stand in its place. */
  otherBranches: SchemaNode[];
  /** It stands in a group that repeats for each row, because the schema has no single element for a row. */
  inRows: boolean;
  /** The optional nodes in it that are left out. */
  unused: SchemaNode[];
}

export function flattenOutline(node: OutlineNode): OutlineNode[] {
  return [node, ...node.children.flatMap(flattenOutline)];
}

/** Takes out the values that no column fits, and the elements that hold nothing else. The way to the rows stays. */
export function removeUnfilled(node: OutlineNode, rowPath: readonly SchemaNode[]): void {
  node.children = node.children.filter((child) => {
    const hadContent = child.hasValue || child.children.length > 0;
    removeUnfilled(child, rowPath);
    const isFilled = child.hasValue || child.constant !== undefined || child.children.length > 0;
    return isFilled || !hadContent || rowPath.includes(child.schemaNode);
  });
  node.hasValue &&= node.column !== undefined;
}

/** The element whose content is being made. */
interface Parent {
  unused: SchemaNode[];
  examples: Examples;
}

/** `doubtful` are the nodes that a column may be meant for, where the sample's value must not stand in for it. */
export function outlineOf(
  root: SchemaNode,
  placement: Placement<SurveyedColumn>,
  sample: XmlNode | undefined,
  doubtful: ReadonlySet<SchemaNode>,
): OutlineNode {
  return new OutlineBuilder(placement, doubtful).node(root, sample ? new Examples([sample]) : Examples.NONE);
}

/** `node` makes one node, `once` one occurrence of a node or a group, and `occurrences` all of them. */
class OutlineBuilder {
  private readonly placement: Placement<SurveyedColumn>;
  private readonly doubtful: ReadonlySet<SchemaNode>;
  private nodesLeft = MAX_NODES;
  private needsRowGroup: boolean;

  constructor(placement: Placement<SurveyedColumn>, doubtful: ReadonlySet<SchemaNode>) {
    this.placement = placement;
    this.doubtful = doubtful;
    this.needsRowGroup = placement.row === undefined;
  }

  node(schemaNode: SchemaNode, examples: Examples): OutlineNode {
    if (this.nodesLeft-- === 0) refuse(schemaNode, `needs more than ${MAX_NODES} nodes`);
    if (!schemaNode.declaration) refuse(schemaNode, "requires content that nothing can stand for");
    const { columns } = this.placement;
    const unused: SchemaNode[] = [];
    const children = schemaNode.content.flatMap((inner) => this.occurrences(inner, { unused, examples }));
    const isFree = schemaNode.declaration?.fixed === undefined;
    const column = isFree ? (columns.get(schemaNode) ?? sharedColumnFor(schemaNode, columns.values())) : undefined;
    const mayKeep = isFree && !column && examples.values.length > 0 && !this.doubtful.has(schemaNode);
    const constant = mayKeep ? examples.constantFor(schemaNode, this.isOfRecord(schemaNode)) : undefined;
    const isMixed = schemaNode.type?.kind === "complex" && schemaNode.type.mixed;
    const needsValue = schemaNode.text && !(isMixed && children.some((child) => child.schemaNode.kind === "element"));
    return {
      schemaNode,
      optional: false,
      optionalGroup: [],
      hasValue: isFree && constant === undefined && Boolean(column ?? needsValue),
      column,
      constant,
      isList: false,
      children,
      otherBranches: [],
      inRows: false,
      unused,
    };
  }

  /** It is in a row, or belongs to a party that the columns describe. */
  private isOfRecord({ path }: SchemaNode): boolean {
    const { row, chosen } = this.placement;
    return path.slice(1).some((step) => step === row || (chosen.has(step) && sideOf(termsOf(step.local))));
  }

  private once(schemaNode: SchemaNode, parent: Parent): OutlineNode[] {
    const { chosen, rowPath } = this.placement;
    const { examples, unused } = parent;
    if (schemaNode.declaration) {
      const isData = rowPath.includes(schemaNode) || examples.remaining(schemaNode) > MAX_COPIES;
      return [this.node(schemaNode, examples.take(schemaNode, isData ? "all" : "next"))];
    }
    if (schemaNode.kind === "sequence") return schemaNode.content.flatMap((inner) => this.occurrences(inner, parent));
    const filled = schemaNode.content.filter((branch) => chosen.has(branch));
    const simplest =
      filled[0] ??
      schemaNode.content.find((branch) => examples.remaining(branch) > 0) ??
      simplestBranch(schemaNode) ??
      refuse(schemaNode, "requires content that nothing can stand for");
    const branches = filled.length > 0 ? filled : [simplest];
    const nodes = branches
      .map((branch) => this.occurrences(branch, parent))
      .flatMap((one) => (branches.length > 1 ? asOptional(one) : one));
    const otherBranches = schemaNode.content.filter((branch) => !branches.includes(branch));
    if (nodes.length > 0) nodes[0].otherBranches.push(...otherBranches);
    else unused.push(...otherBranches.flatMap((branch) => branch.ungrouped));
    return nodes;
  }

  private occurrences(schemaNode: SchemaNode, parent: Parent): OutlineNode[] {
    const { chosen, rowPath, row } = this.placement;
    const { min, max, declaration } = schemaNode;
    if (!chosen.has(schemaNode) && min === 0) {
      const kept = this.fromSample(schemaNode, parent, max);
      if (kept.length === 0) parent.unused.push(...schemaNode.ungrouped);
      return asOptional(kept);
    }
    if (minSize(schemaNode) === Infinity && declaration)
      refuse(schemaNode, `requires ${quoted(schemaNode.local)}, which cannot be completed`);
    if (this.needsRowGroup && max > 1 && !declaration) {
      this.needsRowGroup = false;
      return this.once(schemaNode, { ...parent, examples: Examples.NONE }).map((each) => ({ ...each, inRows: true }));
    }
    const holdsRows = rowPath.some((step) => step.withGroups.includes(schemaNode));
    const nodes = this.once(schemaNode, parent);
    // What the sample has in further occurrences of a column's element is data, and no constant.
    const forCopies = { unused: [], examples: chosen.has(schemaNode) ? Examples.NONE : parent.examples };
    const copies = row?.withGroups.includes(schemaNode) ? 0 : Math.min(min - 1, MAX_NODES);
    for (let count = 0; count < copies; count++) nodes.push(...this.once(schemaNode.copy(), forCopies));
    if (!chosen.has(schemaNode)) nodes.push(...this.fromSample(schemaNode, forCopies, max - min));
    const [first] = nodes;
    if (nodes.length === 1 && first.hasValue && first.children.length === 0 && declaration && max > 1 && !holdsRows)
      first.isList = parent.examples.mostOf(schemaNode) > 1;
    return min === 0 && !holdsRows ? asOptional(nodes) : nodes;
  }

  /** The occurrences that no column and no rule asks for, but which the sample fills with constants. */
  private fromSample(schemaNode: SchemaNode, { examples }: Parent, limit: number): OutlineNode[] {
    const kept: OutlineNode[] = [];
    // What one record happens to have says nothing of the others.
    const isChance = schemaNode.kind !== "attribute" && examples.values.length < 2 && this.isOfRecord(schemaNode);
    const most = isChance ? 0 : Math.min(limit, MAX_COPIES);
    for (let count = 0; count < most && examples.remaining(schemaNode) > 0; count++) {
      const nodes = this.once(count === 0 ? schemaNode : schemaNode.copy(), { unused: [], examples });
      const all = nodes.flatMap(flattenOutline);
      const isWhole = all.every(({ hasValue, column }) => !hasValue || column);
      if (isWhole && all.some(({ constant }) => constant !== undefined)) kept.push(...nodes);
    }
    return kept;
  }
}

function refuse(schemaNode: SchemaNode, reason: string): never {
  const message = `no document can be made: ${quoted((schemaNode.parent ?? schemaNode).local || "the root")} ${reason}`;
  const hint = "Name a schema that completes this one, or another root with --root.";
  throw new MappingError([{ code: "BAD_SCHEMA", message, hint }]);
}

function asOptional(optionalGroup: OutlineNode[]): OutlineNode[] {
  for (const node of optionalGroup.filter(({ optional, inRows }) => !optional && !inRows)) {
    node.optional = true;
    node.optionalGroup = optionalGroup;
  }
  return optionalGroup;
}
