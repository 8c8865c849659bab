// Checks one value against a simple type: a constant when the mapping is loaded, and anything else for each row.

import { type MappingError, type Place, quoted } from "../../base/errors.ts";
import { columnToBlame, readsPositionAt, slotsIn } from "../../plan/dependencies.ts";
import { isNeverEmpty, type Known } from "../../plan/emptiness.ts";
import { DOCUMENT_DEPTH, type Expr } from "../../plan/expr.ts";
import { spaced } from "../../plan/functions/lists.ts";
import type { Attribute, Element, Text } from "../../plan/nodes.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { Name, SimpleType } from "../model.ts";
import { hasLongEnumeration, isSameValue, whyInvalid } from "../values/check.ts";
import { cellTest, takesAnyText, valueTest } from "../values/fast-path.ts";
import { type ElementContext, refuseElement, spansInputRows, trialRole, violation } from "./context.ts";
import { exampleIfAllRefused } from "./every-value.ts";
import { blameMapping } from "./mapping-faults.ts";
import { adviceFor, expressionOf } from "./value-advice.ts";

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

/** How an empty value is refused. */
export interface EmptyRefusal {
  message: string;
  advice(): string | undefined;
  /** The node is written even if it is empty, so no row can avoid the check. */
  isAlwaysWritten: boolean;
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

  /** The error message for an empty element that the schema gives this default, which an xsi:type may not allow. */
  messageForDefault(text: string): string | undefined {
    const broken = whyInvalid(this.type, text);
    return broken && `the schema refuses ${this.at.label}: it is empty, and its default ${quoted(text)} ${broken}`;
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

  /** The change to the mapping that would make this value of `expr` valid, if there is one. */
  adviceFor(expr: Expr, value: Value): string | undefined {
    if (this.fixed !== undefined) return undefined;
    return adviceFor(expr, value, this.type, (text) => text !== "" && whyInvalid(this.type, text) === undefined);
  }

  /** Blames the mapping if the type refuses every value of the node. Returns what `blameMapping` does. */
  private refuseIfNoValueFits(
    { value, place, condition }: Text | Attribute,
    isEmptyRefused: boolean,
  ): MappingError | undefined {
    const { at, type } = this;
    const { plan } = at.context;
    const example = this.takesAnything ? undefined : exampleIfAllRefused(value, type, plan);
    if (example === undefined) return undefined;
    const { scalar } = value.type;
    const kind = `${expressionOf(value)} is ${scalar === "integer" ? "an" : "a"} ${scalar}, such as ${quoted(textOf(example))}, which`;
    const message =
      value.kind === "constant"
        ? (this.messageFor(textOf(example)) as string)
        : `the schema refuses every value of ${at.label}: ${kind} ${whyInvalid(type, textOf(example))}`;
    const hint = this.adviceFor(value, example) ?? "Write another value there, or give its field another type.";
    const known: Known = { rows: at.inRepeat ? "some" : "any", filled: [] };
    const isAlwaysWritten = at.isUnconditional && !condition && (isEmptyRefused || isNeverEmpty(value, known, plan));
    return blameMapping({ message, hint, place }, isAlwaysWritten, at);
  }

  /** Setting a row aside cannot correct a total, a position, or a value that comes from no row. */
  isFatal(value: Expr): boolean {
    const { at } = this;
    const variesByRow = slotsIn(value).length > 0 || at.inList || at.joinDepth !== undefined;
    return spansInputRows(value, at) || !variesByRow;
  }

  /** The check to run for each value of the node, if one is needed. `whenEmpty` is given if empty is invalid. */
  check(node: Text | Attribute, whenEmpty?: EmptyRefusal): OutputCheck | undefined {
    if (this.takesAnything && whenEmpty === undefined) return undefined;
    const value = spaced(node.value, node.empty === "omit");
    const mappingError = this.refuseIfNoValueFits(node, whenEmpty?.isAlwaysWritten === true);
    const [fatal, column] = [this.isFatal(value), columnToBlame(value)];
    const hasFastPath = this.fixed === undefined;
    const passesFastTest = hasFastPath ? valueTest(this.type) : () => false;
    // The full check takes microseconds, and codes and dates repeat, so valid texts are cached.
    const knownValid = new Set<string>();
    const run: OutputCheck["run"] = (_, result) => {
      if (passesFastTest(result)) return;
      const text = textOf(result);
      if (knownValid.has(text)) return;
      const message = text === "" ? whenEmpty?.message : this.messageFor(text);
      if (message !== undefined) {
        if (text === "") throw violation(message, column, fatal, whenEmpty?.advice());
        if (mappingError) throw mappingError;
        // Finding the advice is slow, and a row that is set aside never shows it, so it is found when it is read.
        const hint = { get: () => this.adviceFor(value, result), enumerable: true };
        throw Object.defineProperty(violation(message, column, fatal), "hint", hint);
      }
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
