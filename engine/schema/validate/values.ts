// Checks one value against a simple type: a constant when the mapping is loaded, and anything else for each row.

import { type Place, quoted } from "../../base/errors.ts";
import { columnToBlame, readsPositionAt, slotsIn } from "../../plan/dependencies.ts";
import { DOCUMENT_DEPTH, type Expr } from "../../plan/expr.ts";
import type { Attribute, Element, Text } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { textOf } from "../../values/value.ts";
import type { Name, SimpleType } from "../model.ts";
import { hasLongEnumeration, isSameValue, whyInvalid } from "../values/check.ts";
import { cellTest, takesAnyText, valueTest } from "../values/fast-path.ts";
import { type ElementContext, refuseElement, spansInputRows, trialRole, violation } from "./context.ts";

const MAX_CACHED_TEXTS = 1024;
const MAX_CACHED_LENGTH = 64;

/** The error message for a text that the type refuses. `resolve` expands a name with a prefix. */
export function valueFault(
  text: string,
  type: SimpleType,
  fixed: string | undefined,
  { context, label, schemaPath }: Pick<ElementContext, "context" | "label" | "schemaPath">,
  resolve: (written: string) => Name | undefined,
): string | undefined {
  let broken = whyInvalid(type, text);
  if (!broken && fixed !== undefined && !isSameValue(type, text, fixed)) broken = `is not ${quoted(fixed)} (fixed)`;
  if (!broken && type.primitive === "QName" && !resolve(text.trim())) {
    broken = "has a prefix that is not under namespaces";
  }
  if (broken && hasLongEnumeration(type) && / and \d+ more\b/.test(broken))
    broken += `; ${context.nodesCommand(schemaPath)} lists all`;
  return broken && `the schema refuses ${label}: ${text === "" ? "an empty value" : quoted(text)} ${broken}`;
}

/** What an element's text, or an attribute, must be. */
export class ValueRule {
  readonly type: SimpleType;
  readonly takesAnything: boolean;
  private readonly fixed: string | undefined;
  private readonly at: ElementContext;

  constructor(type: SimpleType, fixed: string | undefined, at: ElementContext) {
    this.type = type;
    this.fixed = fixed;
    this.at = at;
    this.takesAnything = fixed === undefined && takesAnyText(type);
  }

  /** The error message for a text that breaks the rule. Undefined if the text is valid. */
  messageFor(text: string): string | undefined {
    const { type, fixed, at } = this;
    return valueFault(text, type, fixed, at, (written) => at.context.resolve(written));
  }

  /** For a constant in `element`, or in one of its attributes. */
  checkConstant(text: string, element: Element, node: Pick<Text, "place" | "condition">): void {
    const message = this.messageFor(text);
    const { place, condition } = node;
    if (message)
      refuseElement(element, this.at, { message, hint: "Write a value that the schema allows.", place, condition });
  }

  /** Setting a row aside cannot correct a total, a position, or a value that comes from no row. */
  isFatal(value: Expr): boolean {
    const { at } = this;
    const variesByRow = slotsIn(value).length > 0 || at.inList || at.joinDepth !== undefined;
    return spansInputRows(value, at) || !variesByRow;
  }

  /** The check to run for each value, if one is needed. `whenEmpty` is the message if empty is invalid. */
  check(value: Expr, whenEmpty: string | undefined): OutputCheck | undefined {
    if (this.takesAnything && whenEmpty === undefined) return undefined;
    const [fatal, column] = [this.isFatal(value), columnToBlame(value)];
    const hasFastPath = this.fixed === undefined;
    const passesFastTest = hasFastPath ? valueTest(this.type) : () => false;
    // The full check takes microseconds, and codes and dates repeat, so valid texts are cached.
    const knownValid = new Set<string>();
    const run: OutputCheck["run"] = (_, result) => {
      if (passesFastTest(result)) return;
      const text = textOf(result);
      if (knownValid.has(text)) return;
      const message = text === "" ? whenEmpty : this.messageFor(text);
      if (message !== undefined) throw violation(message, column, fatal);
      if (knownValid.size < MAX_CACHED_TEXTS && text.length <= MAX_CACHED_LENGTH) knownValid.add(text);
    };
    return { ...trialRole(fatal), inputs: [value], run, passesCell: hasFastPath ? cellTest(this.type) : undefined };
  }

  /** The check that refuses an empty text with this message, where the node can write one and there is a message. */
  emptyTextCheck(
    { value, condition, isEmptyText }: Text | Attribute,
    message: string | undefined,
  ): OutputCheck | undefined {
    if (!isEmptyText || message === undefined) return undefined;
    const [fatal, column] = [this.isFatal(value), columnToBlame(value)];
    const run: OutputCheck["run"] = (_, isEmpty) => {
      if (isEmpty) throw violation(message, column, fatal);
    };
    return { ...trialRole(fatal), inputs: [isEmptyText], condition, run };
  }

  /** xs:ID and xs:IDREF need a value compared with all the others, which only a field's `unique` and `ref` do. */
  warnIfUnchecked(value: Expr, place: Place): void {
    const slots = slotsIn(value).filter(({ lookup }) => lookup === undefined);
    const { context, label, joinDepth, tree } = this.at;
    const { builtIn } = this.type.item ?? this.type;
    const fields = context.definition.fields.filter(({ name }) => slots.some((slot) => slot.name === name));
    // A join can write one row's value many times, and in a tree the positions start again under each node.
    const isNumbered = !tree && readsPositionAt(DOCUMENT_DEPTH + 1, value);
    const isUnique = joinDepth === undefined && (isNumbered || fields.some(({ unique }) => unique));
    if (builtIn === "ID" && !isUnique) {
      const hint = "Give its field unique: true, or check the whole document with convert --validate.";
      context.unchecked(`${label} is an xs:ID, and is not checked for being unique`, place, hint);
    } else if (builtIn === "IDREF" && !fields.some(({ ref }) => ref !== undefined)) {
      context.unchecked(`${label} is an xs:IDREF, and its ID is not looked for`, place, "Give its field a ref.");
    } else if (builtIn === "ENTITY" || builtIn === "NOTATION") {
      context.unchecked(`${label} is an xs:${builtIn}, and only its spelling is checked`, place);
    }
  }
}
