// The keys that act on a value once it has its type, from `zone` to `max`.
import type { CellTest } from "../base/bytes.ts";
import { countCodePoints, isAscii } from "../base/bytes.ts";
import { asBadValue, BadValue, quoted } from "../base/errors.ts";
import { Decimal } from "./decimal.ts";
import type { Complain, Scalar } from "./field-keys.ts";
import type { FieldSettings } from "./field-settings.ts";
import { cleanIdentifier } from "./identifiers.ts";
import { Moment } from "./moment.ts";
import { compilePattern } from "./pattern.ts";
import { attempt } from "./spelling.ts";
import { codePointLength, firstCodePoints, latin } from "./text.ts";
import { textOf, type Value } from "./value.ts";
import type { Zone } from "./zone.ts";

/** Takes a value of the field's type, never null. A text that a step empties goes on as "". Throws a BadValue. */
export type FieldStep = (value: Value) => Value;

export interface StepContext {
  type: Scalar;
  zone: Zone | undefined;
  /** Reads `min` or `max`. */
  parseBound(text: string): Value;
  truncated(message: string): void;
  complain: Complain;
}

/** In the order in which they act. */
export function compileSteps(field: FieldSettings, context: StepContext): FieldStep[] {
  const { type, zone, complain } = context;
  const { scale, identifier, truncate, pattern, minLength, maxLength } = field;
  const steps: FieldStep[] = [];
  const inZone = zone && zoneStep(zone, type);
  if (inZone) steps.push(inZone);
  if (scale !== undefined || field.round) steps.push(scaleStep(scale ?? 0, field.round));
  if (identifier) steps.push(withHint((value) => cleanIdentifier(identifier, value as string), field.hint));
  if (field.latin) steps.push((value) => latin(value as string));
  if (truncate !== undefined) steps.push(truncateStep(field.name, truncate, context.truncated));
  if (pattern !== undefined) {
    const step = attempt(() => patternStep(pattern));
    if (step instanceof BadValue) complain("pattern", step);
    else steps.push(withHint(step, field.hint));
  }
  if (minLength !== undefined || maxLength !== undefined)
    steps.push(withHint(lengthStep(minLength ?? 0, maxLength ?? Infinity), field.hint));

  const [min, max] = (["min", "max"] as const).map((key) => {
    const text = field[key];
    if (text === undefined) return null;
    const bound = attempt(() => (inZone ? inZone(context.parseBound(text)) : context.parseBound(text)));
    if (!(bound instanceof BadValue)) return bound;
    complain(
      key,
      new BadValue(
        `${key}: ${bound.message}`,
        "Write it so that it reads one way, such as 1234.5, 2026-03-14 or 2026-03-14T09:30:00.",
      ),
    );
    return null;
  });
  if (min !== null && max !== null && compare(min, max) > 0) complain("max", new BadValue("max is less than min"));
  else if (min !== null || max !== null) steps.push(withHint(rangeStep(min, max), field.hint));

  return steps;
}

/** Whether the steps of a text field would neither change nor refuse a cell, judged on its bytes. */
export function compileCellTest(field: FieldSettings): CellTest {
  const { latin: wantsAscii, minLength = 0, pattern: source } = field;
  const longest = Math.min(field.truncate ?? Infinity, field.maxLength ?? Infinity);
  const pattern = source === undefined ? undefined : attempt(() => compilePattern(source));
  if (pattern instanceof BadValue) return () => false;
  const matches = pattern?.matchesBytes;
  return (bytes, start, end) => {
    if (wantsAscii && !isAscii(bytes, start, end)) return false;
    if (minLength > 1 || end - start > longest) {
      const length = countCodePoints(bytes, start, end);
      if (length < minLength || length > longest) return false;
    }
    return matches === undefined || matches(bytes, start, end);
  };
}

function withHint(step: FieldStep, hint: string | undefined): FieldStep {
  if (hint === undefined) return step;
  return (value) => {
    try {
      return step(value);
    } catch (thrown) {
      throw new BadValue(asBadValue(thrown).message, hint);
    }
  };
}

function zoneStep(zone: Zone, type: Scalar): FieldStep | undefined {
  if (type === "dateTime") return (value) => zone.place(value as Moment);
  if (type !== "time") return undefined;
  const steady = zone.steadyOffset() ?? null;
  return (value) => {
    const { second, fraction, offset } = value as Moment;
    return new Moment("time", 0, second, fraction, offset ?? steady);
  };
}

function scaleStep(scale: number, round: boolean): FieldStep {
  return (value) => ((value as Decimal).scale === scale ? value : rescaled(value as Decimal, scale, round));
}

function rescaled(exact: Decimal, scale: number, round: boolean): Decimal {
  const scaled = exact.round(scale);
  if (round || exact.scale < scale || scaled.compare(exact) === 0) return scaled;
  throw new BadValue(
    `${shown(exact)} has more than ${scale} ${scale === 1 ? "digit" : "digits"} after the point`,
    "Set round: true on the field to round it, or raise its scale.",
  );
}

function truncateStep(name: string, length: number, truncated: (message: string) => void): FieldStep {
  return (value) => {
    const text = value as string;
    const kept = firstCodePoints(text, length);
    // Warnings reach events and logs, where no cell's text may go.
    if (kept.length < text.length) truncated(`field ${quoted(name)} was cut to ${length} characters`);
    return kept;
  };
}

function patternStep(source: string): FieldStep {
  const pattern = compilePattern(source);
  return (value) => {
    if (pattern.matchesWhole(textOf(value))) return value;
    throw new BadValue(`${shown(value)} does not match the pattern ${source}`);
  };
}

function lengthStep(min: number, max: number): FieldStep {
  return (value) => {
    const length = codePointLength(textOf(value));
    if (length >= min && length <= max) return value;
    const has = `${shown(value)} has ${length} ${length === 1 ? "character" : "characters"}`;
    if (length < min) throw new BadValue(`${has}, and minLength is ${min}`);
    throw new BadValue(
      `${has}, and maxLength is ${max}`,
      typeof value === "string" ? "Shorten the cell, or set truncate on the field to cut it." : undefined,
    );
  };
}

function rangeStep(min: Value, max: Value): FieldStep {
  const check = exactRangeStep(min, max);
  if (!((min ?? max) instanceof Decimal)) return check;
  const [low, high] = [
    (min as Decimal | null)?.toNumber() ?? -Infinity,
    (max as Decimal | null)?.toNumber() ?? Infinity,
  ];
  return (value) => {
    // Rounding to doubles never reverses an order, so a number that is strictly inside as a double is inside.
    const rounded = (value as Decimal).toNumber();
    return rounded > low && rounded < high ? value : check(value);
  };
}

function exactRangeStep(min: Value, max: Value): FieldStep {
  return (value) => {
    if (Number.isNaN(value)) throw new BadValue("NaN is not within the field's min and max");
    if (min !== null && compare(value, min) < 0)
      throw new BadValue(`${shown(value)} is less than the min, ${textOf(min)}`);
    if (max !== null && compare(value, max) > 0)
      throw new BadValue(`${shown(value)} is more than the max, ${textOf(max)}`);
    return value;
  };
}

function compare(value: Value, bound: Value): number {
  if (value instanceof Decimal) return value.compare(bound as Decimal);
  return value instanceof Moment ? value.compareAsShown(bound as Moment) : Number(value) - Number(bound);
}

function shown(value: Value): string {
  return quoted(textOf(value));
}
