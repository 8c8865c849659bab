// Finds the row and the node of the mapping behind each element of a document.
// The rows are written once more, with a processing instruction before each element and text that says where it comes
// from. So nothing is recorded, and nothing costs time, until someone asks.

import type { Attr, Document, Element as DomElement, Node, ProcessingInstruction } from "slimdom";
import type { Place } from "../../base/errors.ts";
import type { Program } from "../../codegen/steps/step.ts";
import { XmlSteps } from "../../codegen/steps/xml.ts";
import { readsRowAt } from "../../plan/dependencies.ts";
import { call, DOCUMENT_DEPTH, TEXT } from "../../plan/expr.ts";
import { Findings } from "../../plan/findings.ts";
import { type Attribute, type Content, expressionsIn, walksInput } from "../../plan/nodes.ts";
import type { Plan } from "../../plan/plan.ts";

const MARK = "rowtree-origin";
const [ELEMENT, ATTRIBUTE, PROCESSING_INSTRUCTION] = [1, 2, 7];

export interface Origin {
  /** Of the row, or of the first row of the group. Undefined if no row wrote the node. */
  line: number | undefined;
  /** In the mapping. */
  place: Place;
}

class TracingSteps extends XmlSteps {
  /** A mark has an index into these. */
  readonly marked: Content[] = [];
  /** That of the innermost repeat of the input's rows. A lookup's rows have lines in another file. */
  private rowDepth = DOCUMENT_DEPTH;

  protected override guarded(node: Content | Attribute, body: () => void): void {
    const outer = this.rowDepth;
    if (walksInput(node.loop)) this.rowDepth = node.loop.depth;
    super.guarded(node, () => {
      if (node.kind === "element" || node.kind === "text") this.mark(node);
      body();
    });
    this.rowDepth = outer;
  }

  /** It is written as a name is, and so does not keep an empty element from being left out. */
  private mark(node: Content): void {
    const { rowDepth: depth } = this;
    this.write(`<?${MARK} ${this.marked.push(node) - 1} `);
    if (depth > DOCUMENT_DEPTH || expressionsIn(node).some((expr) => readsRowAt(DOCUMENT_DEPTH, expr)))
      this.name({ ...call("inputLine", TEXT), depth }, "xml");
    this.write("?>");
  }
}

export class Tracer {
  /** Writes the document with its marks. */
  readonly program: Program;
  private readonly marked: Content[];
  private readonly rootPlace: Place;

  constructor({ definition, root }: Plan) {
    const builder = new TracingSteps(definition, new Findings(), false);
    this.program = { format: "xml", steps: builder.document(root, undefined) };
    this.marked = builder.marked;
    this.rootPlace = root.place;
  }

  /** `traced` is what `program` has written from the same rows as `document`. */
  originsIn(document: Document, traced: Document): (node: Node) => Origin {
    const marks = new Map<Node, string>();
    const pending: [Document | DomElement, Document | DomElement, string][] = [[document, traced, ""]];
    for (const [parent, twin, outerMark] of pending) {
      let child = parent.firstElementChild;
      let mark = outerMark;
      for (const node of twin.childNodes) {
        if (node.nodeType === PROCESSING_INSTRUCTION && node.nodeName === MARK)
          mark = (node as ProcessingInstruction).data;
        if (node.nodeType !== ELEMENT || !child) continue;
        marks.set(child, mark);
        pending.push([child, node as DomElement, mark]);
        child = child.nextElementSibling;
      }
    }
    return (node) => {
      const owner = node.nodeType === ELEMENT ? node : ((node as Attr).ownerElement ?? node.parentElement);
      const [index, line] = (marks.get(owner ?? (document.documentElement as Node)) ?? "").split(" ");
      const source: Content | undefined = this.marked[Number(index)];
      const attributes = node.nodeType === ATTRIBUTE && source?.kind === "element" ? source.attributes : [];
      const { place = this.rootPlace } = attributes.find(({ name }) => name === node.nodeName) ?? source ?? {};
      return { line: Number(line) || undefined, place };
    };
  }
}
