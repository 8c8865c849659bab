import { BadValue, quoted } from "../base/errors.ts";
import { isList, textOf, type Value } from "../values/value.ts";
import { type Bound, TEXT, Uses } from "./expr.ts";

export function itemsOf(value: Value): readonly Value[] {
  return isList(value) ? value : value === null ? [] : [value];
}

/** A list as XML Schema writes one: items between spaces. An item that would not be read back as one is a bad value. */
export function spaced(value: Bound, dropEmptyItems: boolean): Bound {
  if (!value.type.list) return value;
  const { evaluate, items, slots, watches, uses } = value;
  const refuse = (index: number, message: string, hint: string): never => {
    const fault = new BadValue(message, hint);
    fault.column = (items?.[index].value.slot ?? slots[0])?.label;
    fault.fatal = (uses & Uses.totalOrPosition) !== 0;
    throw fault;
  };
  const spell = (item: Value, index: number): string[] => {
    if (isList(item)) return item.flatMap((inner) => spell(inner, index));
    if (item === null) {
      const hint = "Give its field a default, or set $empty: omit to leave such items out.";
      return dropEmptyItems ? [] : refuse(index, "an empty item cannot stand in a list that is joined by spaces", hint);
    }
    const text = textOf(item);
    if (!/[ \t\r\n]/.test(text)) return [text];
    const hint = 'Write an element for each item, or choose the separator with join(list, ", ").';
    return refuse(
      index,
      `${quoted(text)} holds white space, so it cannot stand in a list that is joined by spaces`,
      hint,
    );
  };
  return {
    type: TEXT,
    slots,
    watches,
    uses: uses | Uses.fallible,
    evaluate: (frame) => itemsOf(evaluate(frame)).flatMap(spell).join(" ") || null,
  };
}
