// Gives each cell of a sheet its text, and the value or the fault behind that text.
import { BadValue, type InputError, quoted } from "../../base/errors.ts";
import type { StoredCell } from "../../values/stored-cell.ts";
import type { InputSettings } from "../settings.ts";
import { dateCell, isoDateCell } from "./dates.ts";
import { type CellFormat, GENERAL } from "./formats.ts";
import { numberCell } from "./numbers.ts";
import { referenceOf } from "./references.ts";
import { type SharedStrings, unescaped } from "./strings.ts";
import type { Workbook } from "./workbook.ts";
import { badWorkbook } from "./xml.ts";

/** A cell as the file has it. */
export interface WrittenCell {
  column: number;
  row: number;
  /** The attribute `t`. */
  type: string;
  style: number;
  /** Undefined if the cell has no element for it. */
  value: string | undefined;
  formula: string | undefined;
}

export interface UnreadableCell {
  kind: "unreadable";
  text: string;
  fault: BadValue;
}

/** A string is a cell that is just text. */
export type Cell = string | StoredCell | UnreadableCell;

const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;
/** Numbers up to this length repeat, so their cells are shared. */
const SHORT_NUMBER_LENGTH = 3;
const MAX_SHARED_NUMBERS = 10_000;

export class CellReader {
  private readonly workbook: Workbook;
  private readonly strings: SharedStrings;
  private readonly formats: readonly CellFormat[];
  private readonly trim: boolean;
  /** Detection holds a MiB of text, which can be half a million short numbers. */
  private readonly shortNumbers = new Map<string, Cell>();

  constructor(workbook: Workbook, strings: SharedStrings, formats: readonly CellFormat[], { trim }: InputSettings) {
    this.workbook = workbook;
    this.strings = strings;
    this.formats = formats;
    this.trim = trim;
  }

  read(cell: WrittenCell): Cell {
    const { type, value = "", formula } = cell;
    if (formula !== undefined && this.lacksResult(cell)) return noResult(cell);
    if (type === "str" || type === "inlineStr") return this.text(value, cell);
    const written = value.trim();
    if (written === "") return "";
    if (type === "n") {
      return written.length <= SHORT_NUMBER_LENGTH ? this.shortNumber(written, cell) : this.number(written, cell);
    }
    if (type === "e") return errorCell(written, cell);
    if (type === "b" && /^(?:[01]|true|false)$/i.test(written)) return /^[1t]/i.test(written) ? "TRUE" : "FALSE";
    if (type === "d") {
      const format = this.formats[cell.style];
      return isoDateCell(written, format?.kind === "number" ? undefined : format) ?? noDate(written, cell);
    }
    const shared = type === "s" ? this.strings.at(Number(written)) : undefined;
    if (shared === undefined) throw malformed(cell);
    return this.text(shared, cell);
  }

  /** XlsxWriter stores 0 for every formula, and marks the workbook as not calculated. */
  private lacksResult({ type, value }: WrittenCell): boolean {
    if (value === undefined) return true;
    if (type === "str" || type === "inlineStr") return false;
    return value === "" || (value === "0" && type === "n" && this.workbook.isUncalculated);
  }

  private text(escaped: string, cell: WrittenCell): Cell {
    const text = unescaped(escaped);
    if (text === escaped || text.isWellFormed()) return this.trim ? text.trim() : text;
    const fault = new BadValue(`${nameOf(cell)} holds half of a character`, "Type its text again.", "BAD_ENCODING");
    return { kind: "unreadable", text: text.toWellFormed(), fault };
  }

  private shortNumber(written: string, cell: WrittenCell): Cell {
    const key = `${cell.style} ${written}`;
    const known = this.shortNumbers.get(key);
    if (known) return known;
    const made = this.number(written, cell);
    // A fault names its own cell.
    const isSound = typeof made === "string" || made.kind !== "unreadable";
    if (isSound && this.shortNumbers.size < MAX_SHARED_NUMBERS) this.shortNumbers.set(key, made);
    return made;
  }

  private number(written: string, cell: WrittenCell): Cell {
    const { dateSystem } = this.workbook;
    // Only its style tells a date from a number.
    if (cell.style > 0 && this.formats.length === 0) throw badWorkbook("its styles are missing", cell.row);
    const format = this.formats[cell.style] ?? GENERAL;
    const number = Number(written);
    if (!NUMBER.test(written) || !Number.isFinite(number)) {
      return unreadable(written, `${nameOf(cell)} is stored as a number, but holds ${quoted(written)}`, "Fix the cell");
    }
    if (format.kind === "number") return numberCell(written, format, cell.formula !== undefined, dateSystem.from1904);
    return dateCell(number, format, dateSystem) ?? noDate(written, cell);
  }
}

function nameOf({ column, row }: WrittenCell): string {
  return `cell ${referenceOf(column, row)}`;
}

function unreadable(text: string, message: string, remedy: string): UnreadableCell {
  const hint = `${remedy}, or add ${quoted(text)} to input.nulls to read it as empty.`;
  return { kind: "unreadable", text, fault: new BadValue(message, hint, "BAD_CELL") };
}

function errorCell(text: string, cell: WrittenCell): UnreadableCell {
  return unreadable(text, `${nameOf(cell)} holds the error ${quoted(text)}`, "Fix the formula");
}

function noDate(text: string, cell: WrittenCell): UnreadableCell {
  const message = `${nameOf(cell)} is formatted as a date or a time, but ${quoted(text)} stands for none`;
  return { kind: "unreadable", text, fault: new BadValue(message, "Fix the cell, or change its format.", "BAD_CELL") };
}

function noResult(cell: WrittenCell): UnreadableCell {
  const hint = "Open the workbook in a spreadsheet program, recalculate all of it, and save it.";
  const fault = new BadValue(`the formula in ${nameOf(cell)} has no stored result`, hint, "BAD_CELL");
  return { kind: "unreadable", text: `=${cell.formula}`, fault };
}

function malformed(cell: WrittenCell): InputError {
  const { type, value = "", row } = cell;
  const problem =
    type === "s" ? "names a shared text that is missing" : `of type ${quoted(type)} holds ${quoted(value)}`;
  return badWorkbook(`${nameOf(cell)} ${problem}`, row);
}
