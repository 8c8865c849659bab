// Checks of one value: at once for a constant, and for each row otherwise.

import { type Place, quoted } from "../../base/errors.ts";
import { columnToBlame, dependsOnOtherRows, readsPositionAt, slotsIn } from "../../plan/dependencies.ts";
import type { Expr } from "../../plan/expr.ts";
import { DOCUMENT_DEPTH } from "../../plan/expr.ts";
import type { OutputCheck } from "../../plan/output-checks.ts";
import { textOf } from "../../values/value.ts";
import type { SimpleType } from "../model.ts";
import { checkerOf, isSameValue } from "../values/check.ts";
import { cellTest, takesAnyText, valueTest } from "../values/quick.ts";
import { type ElementContext, trialRole, violation } from "./context.ts";

const MAX_REMEMBERED_TEXTS = 1024;
const MAX_REMEMBERED_LENGTH = 64;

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

  /** The whole message for a text that breaks it. */
  complaint(text: string): string | undefined {
    const { type, fixed, at } = this;
    let broken = checkerOf(type)(text);
    if (!broken && fixed !== undefined && !isSameValue(type, text, fixed)) broken = `is not ${quoted(fixed)} (fixed)`;
    if (!broken && type.primitive === "QName" && !at.context.resolve(text.trim())) {
      broken = "has a prefix that is not under namespaces";
    }
    return broken && `the schema refuses ${at.label}: ${text === "" ? "an empty value" : quoted(text)} ${broken}`;
  }

  checkConstant(text: string, place: Place): void {
    const message = this.complaint(text);
    if (message) this.at.context.refuse(message, place, "Write a value that the schema allows.");
  }

  /** Setting a row aside cannot mend a total, a position, or a value that comes from no row. */
  private isFatal(value: Expr): boolean {
    return dependsOnOtherRows(value) || (slotsIn(value).length === 0 && !this.at.inList);
  }

  /** `whenEmpty` is the complaint about an empty value, if there is one. */
  check(value: Expr, whenEmpty: string | undefined): OutputCheck | undefined {
    if (this.takesAnything && whenEmpty === undefined) return undefined;
    const [fatal, column] = [this.isFatal(value), columnToBlame(value)];
    const hasQuickTests = this.fixed === undefined;
    const isSurelyGood = hasQuickTests ? valueTest(this.type) : () => false;
    // The whole check takes microseconds, and codes and dates repeat.
    const good = new Set<string>();
    const run: OutputCheck["run"] = (_, result) => {
      if (isSurelyGood(result)) return;
      const text = textOf(result);
      if (good.has(text)) return;
      const message = text === "" ? whenEmpty : this.complaint(text);
      if (message !== undefined) throw violation(message, column, fatal);
      if (good.size < MAX_REMEMBERED_TEXTS && text.length <= MAX_REMEMBERED_LENGTH) good.add(text);
    };
    return { ...trialRole(fatal), inputs: [value], run, passesCell: hasQuickTests ? cellTest(this.type) : undefined };
  }

  /** IDs compare a value with all the others, which only a field's `unique` and `ref` do. */
  noteUnchecked(value: Expr, place: Place): void {
    const slots = slotsIn(value);
    const { context, label } = this.at;
    const { builtIn } = this.type.item ?? this.type;
    const fields = context.definition.fields.filter(({ name }) => slots.some((slot) => slot.name === name));
    if (builtIn === "ID" && !fields.some(({ unique }) => unique) && !readsPositionAt(DOCUMENT_DEPTH + 1, value)) {
      const hint = "Give its field unique: true, or check the whole document with convert --validate.";
      context.unchecked(`${label} is an xs:ID, and is not checked for being unique`, place, hint);
    } else if (builtIn === "IDREF" && !fields.some(({ ref }) => ref !== undefined)) {
      context.unchecked(`${label} is an xs:IDREF, and its ID is not looked for`, place, "Give its field a ref.");
    } else if (builtIn === "ENTITY" || builtIn === "NOTATION") {
      context.unchecked(`${label} is an xs:${builtIn}, and only its spelling is checked`, place);
    }
  }
}
