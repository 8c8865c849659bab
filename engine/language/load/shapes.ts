// The zod schemas from which the shapes of settings and directives are put together.
import * as z from "zod/mini";

/** Editors show the description. It goes on a copy, because many settings share one shape. */
export function described<T extends z.ZodMiniType>(schema: T, description: string): T {
  const copy = z.clone(schema);
  z.globalRegistry.add(copy, { description });
  return copy;
}

export function key<T extends z.ZodMiniType>(schema: T, description: string): z.ZodMiniOptional<T> {
  return z.optional(described(schema, description));
}

export function whole(least: number, most?: number): z.ZodMiniNumberFormat {
  const error = most === undefined ? `a whole number from ${least}` : `a whole number from ${least} to ${most}`;
  const schema = z.int({ error }).check(z.gte(least, { error }));
  return most === undefined ? schema : schema.check(z.lte(most, { error }));
}

export function listOf<T extends z.ZodMiniType>(item: T): z.ZodMiniArray<T> {
  return z.array(item).check(z.minLength(1));
}

export function oneOrMore<T extends z.ZodMiniType>(item: T): z.ZodMiniUnion<readonly [T, z.ZodMiniArray<T>]> {
  return z.union([item, listOf(item)]);
}

export function anyNumberOf<T extends z.ZodMiniType>(item: T): z.ZodMiniUnion<readonly [T, z.ZodMiniArray<T>]> {
  return z.union([item, z.array(item)]);
}

export const text = z.string();
export const word = z.string().check(z.minLength(1, { error: "text that is not empty" }));
export const flag = z.boolean();
