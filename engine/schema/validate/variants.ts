// For an element whose declaration is known only as it is written: one with a `$name` from a cell, or a node of a tree.
// Each declaration that it can meet is a variant with checks of its own, and a note says which variant's checks run.

import { toXmlName } from "../../base/xml-names.ts";
import { type Content, childrenOf, type Element } from "../../plan/nodes.ts";
import type { NoteTest } from "../../plan/output-checks.ts";
import { textOf } from "../../values/value.ts";
import type { Element as Declaration } from "../model.ts";
import type { SchemaContext } from "./context.ts";

/** In one mapping. Each adds to the generated code, and nested names multiply them. */
const MAX_VARIANTS = 1000;
const NO_VARIANT = -1;

/** What an element meets at one place. Undefined where there is nothing to check it against. */
export interface DeclarationsByName {
  byLocalName: Map<string, Declaration | undefined>;
  otherwise: Declaration | undefined;
}

export class Variants {
  private readonly element: Element;
  private readonly context: SchemaContext;
  private readonly validate: (declared: Declaration, isFirst: boolean) => void;
  private readonly outerTests: readonly NoteTest[];
  private readonly numbers = new Map<Declaration, number>();
  /** Two notes, because a node of a tree picks its child's variant while its own is still in force. */
  private readonly picked: number;
  private readonly active: number;

  /** `validate` adds the checks of one variant. */
  constructor(element: Element, context: SchemaContext, validate: (declared: Declaration, isFirst: boolean) => void) {
    this.element = element;
    this.context = context;
    this.validate = validate;
    this.outerTests = context.checks.noteTests;
    this.picked = context.checks.newNote();
    this.active = context.checks.newNote();
  }

  /** Picks the variant just before `node`, which is the element itself or the block of a tree around it. */
  pickBefore(node: Content, { byLocalName, otherwise }: DeclarationsByName): void {
    const { element, picked, active } = this;
    const { checks } = this.context;
    const numbers = new Map<string, number>();
    let otherNumber = NO_VARIANT;
    checks.before(node, {
      inputs: element.dynamicName ? [element.dynamicName] : [],
      run({ notes }, name) {
        notes[picked] = numbers.size > 0 ? (numbers.get(toXmlName(textOf(name))) ?? otherNumber) : otherNumber;
      },
    });
    // Only the call for the top of a tree comes before there is a variant.
    if (this.numbers.size === 0) {
      checks.before(element, {
        inputs: [],
        run({ notes }) {
          notes[active] = notes[picked];
        },
      });
    }
    for (const [local, declared] of byLocalName) numbers.set(local, this.numberOf(declared));
    otherNumber = this.numberOf(otherwise);
  }

  private numberOf(declared: Declaration | undefined): number {
    if (!declared) return NO_VARIANT;
    const { context, element, numbers } = this;
    const known = numbers.get(declared);
    if (known !== undefined) return known;
    if (++context.variantCount > MAX_VARIANTS) {
      const message = `what ${element.name} holds is not always checked, because the mapping can meet more than ${MAX_VARIANTS} declarations`;
      context.unchecked(message, element.place);
      return NO_VARIANT;
    }
    const { checks } = context;
    const [number, { noteTests }] = [numbers.size, checks];
    numbers.set(declared, number);
    checks.noteTests = [...this.outerTests, { note: this.active, equals: number }];
    this.validate(declared, number === 0);
    checks.noteTests = noteTests;
    // A row inside the element can be checked only once the element's variant has been picked.
    if (number === 0) for (const inner of nodesBelow(element)) checks.requireDocumentOrder(inner);
    return number;
  }
}

function nodesBelow(node: Content): Content[] {
  return childrenOf(node).flatMap((child) => [child, ...nodesBelow(child)]);
}
