// Compiles one field over one column's cells, as a conversion does.
import { BadValue } from "../../../engine/base/errors.ts";
import { loadLibraries } from "../../../engine/base/libraries.ts";
import { compileField } from "../../../engine/values/field.ts";
import { attempt } from "../../../engine/values/spelling.ts";
import { isList, textOf } from "../../../engine/values/value.ts";

await loadLibraries(["re2js", "any-ascii"]);

export function definition({ format, enum: choices, ...keys }) {
  const written = { ...keys, ...(format && { format: [format].flat() }) };
  if (choices) written.enum = new Map(Array.isArray(choices) ? choices.map((c) => [c, c]) : Object.entries(choices));
  const placeOf = (lineText) => ({ uri: "mapping.yaml", line: 1, column: 1, length: 1, lineText });
  const places = Object.fromEntries(Object.keys(written).map((key) => [key, placeOf(key)]));
  const defaults = { optional: false, fillDown: false, required: false, round: false, latin: false, unique: false };
  return { name: "x", column: ["x"], place: placeOf("x"), places, ...defaults, ...written };
}

/** A value's text, null, a list of texts, or the BadValue. */
export function outcome(work) {
  const value = attempt(work);
  if (value === null || value instanceof BadValue) return value;
  return isList(value) ? value.map(textOf) : textOf(value);
}

export function column(keys, { samples = [], ...more } = {}) {
  const faults = [];
  const warnings = [];
  const reader = compileField(definition(keys), {
    samples: () => samples,
    delimiter: ",",
    adapters: {},
    warn: (code, message) => warnings.push({ code, message }),
    fault: (fault) => faults.push(fault),
    ...more,
  });
  // Digits on both sides show up any read past the cell's ends.
  const read = (cell) => outcome(() => reader.read(Buffer.from(`77${cell}77`), 2, 2 + Buffer.byteLength(cell)));
  return { reader, faults, warnings, read, convert: (value) => outcome(() => reader.convert(value)) };
}

/** Reads cells that are also the samples. */
export function readAll(keys, cells, context = {}) {
  const { read, faults } = column(keys, { samples: cells, ...context });
  if (faults.length > 0) throw new Error(faults[0].message);
  return cells.map(read);
}

export function readOne(keys, cell, context = {}) {
  return readAll(keys, [cell], context)[0];
}

/** A bad value's code, message and hint, to match against. */
export function complaint(result) {
  if (!(result instanceof BadValue)) throw new Error(`expected a bad value, and got ${result}`);
  return `${result.fatal ? "fatal " : ""}${result.code} ${result.message} | ${result.hint ?? ""}`;
}
