// Takes a cell through a field's keys, from `default` to `max`.
import { ByteKeys, byteLookup, NOT_FOUND } from "../base/byte-keys.ts";
import type { CellTest } from "../base/bytes.ts";
import { decodeText, isVisibleAscii } from "../base/bytes.ts";
import { BadValue, type MappingFault, quoted } from "../base/errors.ts";
import type { Adapters } from "../base/host.ts";
import type { LibraryName } from "../base/libraries.ts";
import type { WarningCode } from "../base/warnings.ts";
import { findAdapter } from "./adapter.ts";
import { type Complain, complainer, type Scalar, scalarOf, withSoundKeys } from "./field-keys.ts";
import type { FieldSettings } from "./field-settings.ts";
import { compileCellTest, compileSteps, type FieldStep } from "./field-steps.ts";
import { compileTyping, type Typing } from "./field-type.ts";
import { IDENTIFIERS } from "./identifiers.ts";
import { looseChoice, looseChoices } from "./loose-choice.ts";
import { attempt, type Evidence, type Scan } from "./spelling.ts";
import type { StoredCell } from "./stored-cell.ts";
import { latin, splitText } from "./text.ts";
import { isList, textOf, type Value, type ValueType } from "./value.ts";
import { Zone } from "./zone.ts";

export interface FieldContext {
  /** This column's cells from the start of the file, without nulls. Read only as far as a proof needs. */
  samples(): Iterable<string>;
  delimiter: string;
  decimalMarkOfFile?: Evidence["decimalMarkOfFile"];
  /** The mapping's. Without them, a cell of the type `xml` must declare each prefix that it uses. */
  namespaces?: Evidence["namespaces"];
  /** Only for a workbook: the number or date behind a text of the row that is being read. */
  storedCell?(text: string): StoredCell | undefined;
  /** Undefined where a mapping is only checked. */
  adapters: Adapters | undefined;
  /** The type of the field's `expr`. */
  computed?: ValueType;
  warn(code: WarningCode, message: string): void;
  fault(fault: MappingFault): void;
}

/** Its functions throw a BadValue, and need no `this`. A list without items is null, like any empty value. */
export interface FieldReader {
  type: ValueType;
  zone: Zone | undefined;
  /** The cell's text is the value, unchanged and unchecked. */
  plain: boolean;
  /** For a text, or a list of them: whether a cell that is not empty passes every key unchanged. */
  keepsCell: CellTest | undefined;
  /** For any other: reads the commonest cells from their bytes. What it gives must still pass the `steps`. */
  shortcut: { scan: Scan; steps: readonly FieldStep[] } | undefined;
  /** An empty cell is simply empty: it is no fault, and has no default. */
  allowsEmpty: boolean;
  /** Reads a cell, which may be empty, from UTF-8. */
  read(bytes: Buffer, start: number, end: number): Value;
  /** For a text field: takes `""`, where that is a text and not the lack of one. Null if the value stays `""`. */
  readEmptyText(): Value;
  /** Takes an expression's value, or a cell's text, through the same keys. */
  convert(value: Value): Value;
}

/** For a reader that reads no file: it has no samples, and nobody hears of its warnings or faults. */
export const NO_INPUT: FieldContext = { samples: () => [], delimiter: ",", adapters: undefined, warn() {}, fault() {} };

const MAX_LISTED_CHOICES = 12;

/** What `loadLibraries` must load before the field is compiled. */
export function librariesOf(field: FieldSettings): LibraryName[] {
  const names: LibraryName[] = [];
  if (field.pattern !== undefined) names.push("re2js");
  if (field.identifier) names.push(...IDENTIFIERS[field.identifier].libraries);
  if (field.latin) names.push("any-ascii");
  if (field.type === "xml") names.push("saxes");
  return names;
}

/** Reports every fault to the context. The reader of a faulty field is good only for its type. */
export function compileField(written: FieldSettings, context: FieldContext): FieldReader {
  const complain = complainer(written, (fault) => context.fault(fault));
  const scalar = scalarOf(written, context.computed);
  const field = withSoundKeys(written, scalar, context.computed, complain);
  // A constant cannot be judged by a spelling that was dropped.
  const sound = field.locale === written.locale && field.format === written.format;
  const pipeline = new Pipeline(field, scalar, context, complain, sound ? complain : () => undefined);
  const list = field.split !== undefined || context.computed?.list === true;
  const convert = (value: Value): Value => pipeline.convert(value);
  const shortcut = pipeline.shortcut();
  const keepsCell = scalar === "string" ? pipeline.cellTest() : undefined;
  return {
    type: { scalar, list },
    zone: pipeline.zone,
    plain: scalar === "string" && !list && pipeline.changesNothing(),
    keepsCell,
    shortcut,
    allowsEmpty: !field.default && !field.required && !field.enum?.has(""),
    read: pipeline.reader(shortcut),
    readEmptyText: () => pipeline.emptyText(),
    convert,
  };
}

const REMEMBERED_BYTES = 256 * 1024;

/** Parsing an unusual spelling takes microseconds, and a column of dates or rates repeats itself. */
function remembering(read: FieldReader["read"]): FieldReader["read"] {
  const cells = new ByteKeys(REMEMBERED_BYTES);
  const values: Value[] = [];
  return (bytes, start, end) => {
    const known = cells.find(bytes, start, end);
    if (known !== NOT_FOUND) return values[known];
    const value = read(bytes, start, end);
    if (cells.add(bytes, start, end) !== NOT_FOUND) values.push(value);
    return value;
  };
}

function throughSteps(value: Value, steps: readonly FieldStep[]): Value {
  let result = value;
  for (let i = 0; i < steps.length && result !== null; i++) result = steps[i](result);
  return result === "" ? null : result;
}

class Pipeline {
  readonly zone: Zone | undefined;
  private readonly field: FieldSettings;
  private readonly keepsSpaces: boolean;
  private readonly adapter: ((text: string) => Value) | undefined;
  private readonly typing: Typing;
  private readonly storedCell: FieldContext["storedCell"];
  private readonly steps: FieldStep[];
  /** The finished values of the texts that the mapping itself gives. */
  private readonly constants = new Map<string, Value>();
  /** With `loose`, the enum by the form in which its texts are compared. */
  private readonly looseChoices: ReadonlyMap<string, string> | undefined;
  /** Trying the mapping's constants out must not warn about the file. */
  private compiled = false;

  constructor(
    field: FieldSettings,
    type: Scalar,
    context: FieldContext,
    complain: Complain,
    complainOfConstant: Complain,
  ) {
    this.field = field;
    this.looseChoices = field.loose && field.enum ? looseChoices(field.enum) : undefined;
    this.keepsSpaces = type === "string" || type === "mixed";
    const { adapter: name } = field;
    const { adapters, delimiter, computed, decimalMarkOfFile, namespaces } = context;
    const adapter =
      name === undefined || adapters === undefined ? undefined : attempt(() => findAdapter(name, adapters));
    if (adapter instanceof BadValue) complain("adapter", adapter);
    this.adapter = adapter instanceof BadValue ? undefined : adapter;

    const zone = field.zone === undefined ? undefined : new Zone(field.zone);
    this.zone = zone;
    // Text that is made from a typed value is in XML Schema's spelling, whatever the file's separator.
    const fromFile = computed === undefined || computed.scalar === "string";
    const samples = (): Iterable<string> => this.proofs(context);
    const warn: Evidence["warn"] = (code, message) => context.warn(code, `field ${quoted(field.name)} ${message}`);
    const input = fromFile ? { samples, delimiter, decimalMarkOfFile, warn } : { samples, delimiter: "," };
    this.storedCell = context.storedCell;
    this.typing = compileTyping(field, type, { ...input, namespaces }, zone, this.storedCell !== undefined);
    this.steps = compileSteps(field, {
      type,
      zone,
      parseBound: this.typing.bound,
      truncated: (message) => this.compiled && context.warn("TRUNCATED", message),
      complain: (key, problem) => (key === "pattern" ? complain : complainOfConstant)(key, problem),
    });
    this.tryConstants(complainOfConstant);
    this.compiled = true;
  }

  changesNothing(): boolean {
    const { field } = this;
    return (
      this.steps.length === 0 &&
      !field.required &&
      !field.enum &&
      field.default === undefined &&
      field.adapter === undefined
    );
  }

  cellTest(): CellTest | undefined {
    const { field } = this;
    if (field.enum || field.identifier || field.adapter !== undefined) return undefined;
    if (field.split === undefined) return compileCellTest(field);
    if (this.steps.length > 0 || Buffer.byteLength(field.split) !== 1) return undefined;
    // The first item is then sure not to be blank, so the list is not empty.
    const separator = field.split.charCodeAt(0);
    return (bytes, start) => isVisibleAscii(bytes[start]) && bytes[start] !== separator;
  }

  shortcut(): FieldReader["shortcut"] {
    const { field, steps } = this;
    if (field.split !== undefined || field.adapter !== undefined) return undefined;
    if (field.enum) return { scan: this.enumScanner(field.enum), steps: [] };
    // In a workbook, the same bytes can be a number in one row and a text in the next.
    if (this.storedCell) return undefined;
    return this.typing.scan && { scan: this.typing.scan, steps };
  }

  reader(shortcut: FieldReader["shortcut"]): FieldReader["read"] {
    const { field } = this;
    const fromText: FieldReader["read"] = (bytes, start, end) => this.convert(decodeText(bytes, start, end));
    // A text field may warn that it was cut, a spelling that it guessed, and an adapter may count, so each must see every row.
    const seesEveryRow =
      this.keepsSpaces || this.typing.warns || field.split !== undefined || field.adapter !== undefined;
    const parse = seesEveryRow || this.storedCell ? fromText : remembering(fromText);
    if (!shortcut) return parse;
    return (bytes, start, end) => {
      if (start === end) return this.empty();
      const value = shortcut.scan(bytes, start, end);
      return value === undefined ? parse(bytes, start, end) : throughSteps(value, shortcut.steps);
    };
  }

  convert(value: Value): Value {
    if (value === null || value === "" || (isList(value) && value.length === 0)) return this.empty();
    if (!this.keepsSpaces && typeof value === "string" && value.trim() === "") return this.empty();
    return this.whole(value, false) ?? this.nothing();
  }

  emptyText(): Value {
    const { enum: choices } = this.field;
    const chosen = choices ? this.choose(choices, "") : "";
    if (chosen !== "") return this.constant(chosen);
    return throughSteps("", this.steps);
  }

  private empty(): Value {
    const { default: text, required, enum: choices } = this.field;
    if (text) return this.whole(text, true) ?? this.nothing();
    return !required && choices?.has("") ? this.whole("", true) : this.nothing();
  }

  private nothing(): null {
    if (!this.field.required) return null;
    throw new BadValue("the value is empty, but is required", "Fill the cell, or give the field a default.");
  }

  private whole(value: Value, isConstant: boolean): Value {
    if (this.field.split === undefined && !isList(value)) return this.item(value, isConstant);
    const items: Value[] = [];
    for (const piece of this.pieces(value)) {
      const item = this.item(piece, isConstant);
      if (item !== null) items.push(item);
    }
    return items.length > 0 ? items : null;
  }

  private pieces(value: Value): Value[] {
    const { split } = this.field;
    if (isList(value)) return value.flatMap((item) => (item === null ? [] : this.pieces(item)));
    return split === undefined ? [value] : splitText(textOf(value), split);
  }

  private item(given: Value, isConstant: boolean): Value {
    const value = this.adapter && given !== "" ? this.adapter(textOf(given)) : given;
    if (value === null) return null;
    if (this.field.enum) return this.constant(this.choose(this.field.enum, textOf(value)));
    const { fromStored } = this.typing;
    const stored = fromStored && !isConstant && typeof value === "string" && this.storedCell?.(value);
    if (stored) return this.finish(fromStored(stored));
    return isConstant && !this.adapter ? this.constant(textOf(value)) : this.finish(this.typing.fromInput(value));
  }

  private choose(choices: ReadonlyMap<string, string>, text: string): string {
    const chosen =
      choices.get(text) ??
      (this.keepsSpaces ? undefined : choices.get(text.trim())) ??
      this.looseChoices?.get(looseChoice(text));
    if (chosen !== undefined) return chosen;
    const keys = [...choices.keys()];
    const listed = keys.slice(0, MAX_LISTED_CHOICES).map(quoted).join(", ");
    const more = keys.length > MAX_LISTED_CHOICES ? ` and ${keys.length - MAX_LISTED_CHOICES} more` : "";
    throw new BadValue(
      `${quoted(text)} is not one of ${listed}${more}`,
      this.field.hint ?? "Fix the cell, or add its text to the field's enum.",
    );
  }

  private constant(text: string): Value {
    const known = this.constants.get(text);
    if (known !== undefined) return known;
    const value = this.finish(this.typing.fromMapping(text));
    // A value that is cut must be counted each time.
    if (this.field.truncate === undefined) this.constants.set(text, value);
    return value;
  }

  private finish(value: Value): Value {
    try {
      return throughSteps(value, this.steps);
    } catch (thrown) {
      if (!(thrown instanceof BadValue && this.field.latin && latin(textOf(value)) === "")) throw thrown;
      const hint =
        "The cell has only characters with no ASCII spelling, such as a zero-width space. Fix it or empty it.";
      throw new BadValue(`after latin, ${thrown.message}`, hint);
    }
  }

  private tryConstants(complain: Complain): void {
    const { field } = this;
    const check = (key: string, work: () => Value): void => {
      const result = attempt(work);
      if (!(result instanceof BadValue)) return;
      if (key === "default" && field.defaultIsConstant)
        complain(key, new BadValue(result.message, field.hint ?? "Correct the constant."));
      else complain(key, new BadValue(`${key}: ${result.message}`, `Change the ${key}, or the keys that refuse it.`));
    };
    for (const text of new Set(field.enum?.values())) check("enum", () => this.constant(text));
    if (field.default && field.adapter === undefined) check("default", () => this.empty());
  }

  private enumScanner(choices: ReadonlyMap<string, string>): Scan {
    const finished = new Map<string, Value>();
    for (const [text, chosen] of choices) {
      const value = this.constants.get(chosen) ?? null;
      if (value !== null && text.trim() !== "") finished.set(text, value);
    }
    return byteLookup(finished);
  }

  /** The samples as `type` will see them. An enum's values come from the mapping, so the file proves nothing about them. */
  private *proofs(context: FieldContext): Iterable<string> {
    const { adapter, field } = this;
    if (field.enum || (field.adapter !== undefined && !adapter)) return;
    for (const sample of context.samples()) {
      if (sample === "") continue;
      for (const piece of this.pieces(sample)) {
        const text = adapter ? attempt(() => adapter(textOf(piece))) : piece;
        if (typeof text === "string") yield text.trim();
      }
    }
  }
}
