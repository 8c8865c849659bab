// What an example document has at one place of the schema's tree.
import { keyOf } from "../../schema/model.ts";
import type { XmlNode } from "../../schema/read/xml.ts";
import { whyInvalid } from "../../schema/values/check.ts";
import { groupBy } from "../group-by.ts";
import type { SchemaNode } from "../nodes/schema-node.ts";
import { describeCells } from "../pairing/cells.ts";
import { termsOf } from "../pairing/terms.ts";
import { attributesOf, elementsIn, textIn } from "./sample-nodes.ts";

/** More siblings of one name than this are data, and are not copied into the mapping. */
export const MAX_COPIES = 50;
const FIGURES = ["amount", "total", "quantity", "price", "balance"];
const COUNT = /count$|^(nb|number)of/i;

/** The sample's elements at one place: one, or one for each record. Their children are handed out in order. */
export class Examples {
  static readonly NONE = new Examples([], []);
  /** The text of each. It is "" for a record that lacks the node. */
  readonly values: readonly string[];
  private readonly elements: readonly XmlNode[];
  private readonly children: Map<string, XmlNode[]>[];
  private readonly taken = new Map<string, number>();

  constructor(elements: readonly XmlNode[], values: readonly string[] = elements.map(textIn)) {
    this.elements = elements;
    this.values = values;
    this.children = elements.map((element) => groupBy(elementsIn(element), keyOf));
  }

  /** How many occurrences of a child, or of a group's members, the first example has left. */
  remaining(node: SchemaNode): number {
    const { declaration, kind } = node;
    if (this.elements.length === 0) return 0;
    if (!declaration) return Math.max(0, ...node.members.map((member) => this.remaining(member)));
    const key = keyOf(declaration.name);
    if (kind === "attribute") return attributesOf(this.elements[0]).has(key) ? 1 : 0;
    return Math.max(0, (this.children[0].get(key)?.length ?? 0) - (this.taken.get(key) ?? 0));
  }

  /** The most that any example has of this child. */
  mostOf({ declaration }: SchemaNode): number {
    const key = declaration ? keyOf(declaration.name) : "";
    return this.children.reduce((most, byName) => Math.max(most, byName.get(key)?.length ?? 0), 0);
  }

  /** The examples of a child's next occurrence, or of all its occurrences. */
  take({ declaration, kind }: SchemaNode, which: "next" | "all"): Examples {
    if (!declaration || this.elements.length === 0) return Examples.NONE;
    const key = keyOf(declaration.name);
    const lacking = this.values.slice(this.elements.length).map(() => "");
    if (kind === "attribute") {
      return new Examples([], [...this.elements.map((each) => attributesOf(each).get(key)?.value ?? ""), ...lacking]);
    }
    const from = this.taken.get(key) ?? 0;
    const to = which === "all" ? Infinity : from + 1;
    this.taken.set(key, to);
    const lists = this.children.map((byName) => byName.get(key)?.slice(from, to) ?? []);
    const found = lists.flat();
    const without = lists.filter((list) => list.length === 0).map(() => "");
    return new Examples(found, [...found.map(textIn), ...without, ...lacking]);
  }

  /**
   * The value, if it is likely to be the same in every document. One example cannot prove that, so a date or a figure
   * is never taken from it, and in what changes with the rows (`isOfRecord`) only a code such as `VAT` is.
   */
  constantFor({ text, kind, local }: SchemaNode, isOfRecord: boolean): string | undefined {
    const [value] = this.values;
    if (!value || !text || this.values.some((other) => other !== value) || whyInvalid(text, value)) return undefined;
    if (isOfRecord && text.builtIn === "ID") return undefined;
    if (this.values.length > 1 || /version/i.test(local)) return value;
    const cells = describeCells([value]).kind;
    const isFigure =
      cells === "integer" && (COUNT.test(local) || termsOf(local).some(({ concept }) => FIGURES.includes(concept)));
    if (cells === "date" || cells === "fraction" || isFigure) return undefined;
    const isCode = text.facets.enumeration !== undefined || /^[A-Z]{1,4}$/.test(value);
    return !isOfRecord || isCode || (kind === "attribute" && !/\d/.test(value)) ? value : undefined;
  }
}

/** The schema's nodes that the sample has. */
export function nodesInSample(root: SchemaNode, sample: XmlNode): Set<SchemaNode> {
  const found = new Set<SchemaNode>();
  const visit = (node: SchemaNode, examples: Examples): void => {
    found.add(node);
    for (const member of node.members) {
      const inner = examples.take(member, "all");
      if (examples.mostOf(member) > 0 || inner.values.some(Boolean)) visit(member, inner);
    }
  };
  visit(root, new Examples([sample]));
  return found;
}
