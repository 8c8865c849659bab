// `errors.reject: document` must know which document a bad row is missing from. Where the row does not show that, any
// document could be incomplete, so the file fails.

import { BadValue, type InputError } from "../../base/errors.ts";
import type { FieldCode } from "../../codegen/fields.ts";
import type { Plan, Slot } from "../../plan/plan.ts";
import type { Row } from "../../store/row.ts";
import { rowError } from "../../store/row-errors.ts";
import type { Executable } from "../executable.ts";
import { owningRepeat } from "./partitions.ts";

/** The faults after which a cell's text is not what the file meant. */
const UNREADABLE_CELL = ["BAD_ENCODING", "BAD_CELL", "ILLEGAL_CHARACTER"];

/** The row has too few or too many cells, and nothing shows from which one on they have moved. */
export function hasWrongLength({ code }: BadValue): boolean {
  return code === "SHORT_ROW" || code === "LONG_ROW";
}

/** Throws unless the cells that decide the bad row's document can be believed. */
export function requireKnownKey(
  executable: Executable,
  row: Row,
  fault: BadValue,
  unreadable: readonly FieldCode[],
): void {
  const { plan } = executable;
  const by = plan.split?.by ?? [];
  // A row without a key stays with its group, so then the group's key must be known too.
  const keys = by.some((slot) => row.isEmptyAt(slot)) ? [...by, ...(owningRepeat(executable)?.loop.keys ?? [])] : by;
  const isUnreadable = (key: Slot): boolean =>
    unreadable.some(({ slot, sources }) => slot === key || isComputedFrom(key, sources, plan));
  const columns = keys.flatMap((key) => columnsOf(key, plan));
  if (!keys.some(isUnreadable) && areIntact(columns, row, fault, executable)) return;
  throw unknownDocument(row, `${fault.message}, and the row's key cannot be read with certainty`, fault.column);
}

/** For a row of the wrong length whose first cells name a document that no whole row names. They may not be its key. */
export function unconfirmedKeyError(row: Row): InputError {
  return unknownDocument(row, "the row has too few or too many cells, and no whole row has its key");
}

function unknownDocument(row: Row, reason: string, column?: string): InputError {
  const hint = "Fix the row. With errors.reject: document, no document is written that may lack a row.";
  const fault = new BadValue(`${reason}, so any document may lack it`, hint, "UNKNOWN_DOCUMENT");
  return rowError(row, Object.assign(fault, { column }));
}

function columnsOf({ index, column }: Slot, plan: Plan): number[] {
  return index < 0 ? [column] : plan.fields[index].sources;
}

function isComputedFrom(key: Slot, sources: readonly number[], plan: Plan): boolean {
  const field = plan.fields[key.index];
  return field?.expr !== undefined && sources.length > 0 && sources.every((column) => field.sources.includes(column));
}

function areIntact(columns: readonly number[], row: Row, fault: BadValue, { plan, session }: Executable): boolean {
  const faulty = plan.columns.indexOf(fault.column ?? "");
  // A row reports only its first fault, and undecodable bytes are read as U+FFFD.
  if (columns.some((column) => row.textOf(column).includes("\ufffd"))) return false;
  if (UNREADABLE_CELL.includes(fault.code) && columns.includes(faulty)) return false;
  if (fault.code === "UNKNOWN_LAYOUT") return false;
  if (fault.code !== "BAD_QUOTE" && !hasWrongLength(fault)) return true;

  // With several layouts, a cell's place is not its column's number. A row that has no key goes with its neighbours.
  if (plan.layouts) return columns.every((column) => row.lengthOf(column) === 0);
  if (fault.code === "BAD_QUOTE") return columns.every((column) => column < faulty);
  const cells = row.original().split(session.layout?.delimiter ?? ",").length;
  const mayBeTwoRows =
    fault.code === "LONG_ROW" && (session.layout?.fixedWidth || cells >= 2 * plan.columns.length - 1);
  const areFirst = columns.every((column) => column < new Set(columns).size);
  return areFirst && !mayBeTwoRows;
}
