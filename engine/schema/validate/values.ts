// Checks of one value: at once for a constant, and for each row otherwise.
import { type Place, quoted } from "../../base/errors.ts";
import { Uses } from "../../plan/expr.ts";
import type { BoundTemplate } from "../../plan/expression.ts";
import { textOf } from "../../values/value.ts";
import type { SimpleType } from "../model.ts";
import { checkerOf, isSameValue } from "../values/check.ts";
import { cellTest, takesAnyText, valueTest } from "../values/quick.ts";
import type { Check } from "./checks.ts";
import { type Site, violation } from "./site.ts";

/** What an element's text, or an attribute, must be. */
export class ValueRule {
  readonly type: SimpleType;
  readonly takesAnything: boolean;
  private readonly fixed: string | undefined;
  private readonly site: Site;

  constructor(type: SimpleType, fixed: string | undefined, site: Site) {
    this.type = type;
    this.fixed = fixed;
    this.site = site;
    this.takesAnything = fixed === undefined && takesAnyText(type);
  }

  /** The whole message for a text that breaks it. */
  complaint(text: string): string | undefined {
    const { type, fixed, site } = this;
    let broken = checkerOf(type)(text);
    if (!broken && fixed !== undefined && !isSameValue(type, text, fixed)) broken = `is not ${quoted(fixed)} (fixed)`;
    if (!broken && type.primitive === "QName" && !site.context.resolve(text.trim())) {
      broken = "has a prefix that is not under namespaces";
    }
    return broken && `the schema refuses ${site.label}: ${text === "" ? "an empty value" : quoted(text)} ${broken}`;
  }

  checkConstant(text: string, place: Place): void {
    const message = this.complaint(text);
    if (message) this.site.context.refuse(message, place, "Write a value that the schema allows.");
  }

  /** Setting a row aside cannot mend a total, a position, or a value that comes from no row. */
  isFatal({ uses, slots }: BoundTemplate): boolean {
    return (uses & Uses.totalOrPosition) !== 0 || (slots.length === 0 && !this.site.inList);
  }

  /** `whenEmpty` is the complaint about an empty value, if there is one. */
  check(value: BoundTemplate, whenEmpty: string | undefined): Check | undefined {
    if (this.takesAnything && whenEmpty === undefined) return undefined;
    const { evaluate, slot, slots, uses } = value;
    const fatal = this.isFatal(value);
    const refuse = (message: string | undefined): void => {
      if (message !== undefined) throw violation(message, slots[0]?.label, fatal);
    };
    let lastGood = "";
    const examine = (text: string): void => {
      if (text === "") refuse(whenEmpty);
      else if (text !== lastGood) {
        refuse(this.complaint(text));
        lastGood = text;
      }
    };
    const quick = this.fixed === undefined;
    const column = slot?.column ?? -1;
    const isGoodCell = quick && column >= 0 && cellTest(this.type);
    if (isGoodCell && !fatal) {
      const run: Check["run"] = ({ row }) => {
        const [start, length] = [row.startOf(column), row.lengthOf(column)];
        if (length === 0) refuse(whenEmpty);
        else if (!isGoodCell(row.block.bytes, start, start + length)) examine(row.textOf(column));
      };
      return { run, uses: uses | Uses.fallible };
    }
    const isGood = quick ? valueTest(this.type) : () => false;
    const run: Check["run"] = (frame, machine) => {
      // A trial's totals still count the rows that it is to find.
      if (fatal && machine.trial) return;
      const result = evaluate(frame);
      if (!isGood(result)) examine(textOf(result));
    };
    return { run, uses: fatal ? uses : uses | Uses.fallible };
  }

  /** IDs compare a value with all the others, which only a field's `unique` and `ref` do. */
  noteUnchecked({ slots, uses }: BoundTemplate, place: Place): void {
    const { context, label } = this.site;
    const { builtIn } = this.type.item ?? this.type;
    const fields = context.compiler.definition.fields.filter(({ name }) => slots.some((slot) => slot.name === name));
    if (builtIn === "ID" && !fields.some(({ unique }) => unique) && !(uses & Uses.outermostPosition)) {
      const hint = "Give its field unique: true, or check the whole document with convert --validate.";
      context.unchecked(`${label} is an xs:ID, and is not checked for being unique`, place, hint);
    } else if (builtIn === "IDREF" && !fields.some(({ ref }) => ref !== undefined)) {
      context.unchecked(`${label} is an xs:IDREF, and its ID is not looked for`, place, "Give its field a ref.");
    } else if (builtIn === "ENTITY" || builtIn === "NOTATION") {
      context.unchecked(`${label} is an xs:${builtIn}, and only its spelling is checked`, place);
    }
  }
}
