// Reads a workbook's number formats. Only its format tells a date, a percentage or a postal code from a plain number.
import { getFormatFromId, isValidFormat, tokenize } from "numfmt";
import type { MomentKind } from "../../values/moment.ts";
import type { Member } from "../zip/archive.ts";
import type { PartReader } from "./xml.ts";

export type CellFormat = NumberFormat | DateFormat;

export interface NumberFormat {
  kind: "number";
  /** The fewest digits before and after the point. Zeros fill them up. */
  wholeDigits: number;
  fractionDigits: number;
  isPercent: boolean;
  /** The format's code, if it lays out the digits of an ID or a phone number, as `000-00-0000` does. */
  mask?: string;
}

export interface DateFormat {
  /** A duration counts its hours past 24. */
  kind: MomentKind | "duration";
  showsMilliseconds: boolean;
}

interface Token {
  type: string;
  raw: string;
}

export const GENERAL: NumberFormat = { kind: "number", wholeDigits: 1, fractionDigits: 0, isPercent: false };

/** Excel allows 255 characters in a format's code. */
const MAX_CODE_LENGTH = 1000;
/** Excel allows 65,490 styles. */
const MAX_STYLES = 1_000_000;
/** The Thai Buddhist date, which numfmt lacks. */
const BUDDHIST_DATE_ID = 81;

/** The format of each style that a cell can name. */
export async function readFormats(reader: PartReader, styles: Member): Promise<CellFormat[]> {
  const codes = new Map([[BUDDHIST_DATE_ID, "d/m/yyyy"]]);
  const ids: number[] = [];
  // Named styles and conditional formats have the same elements, in other lists.
  let list = "";
  await reader.parse(styles, {
    open(element, { numFmtId = "0", formatCode = "" }) {
      if (element === "numFmts" || element === "cellXfs") list = element;
      else if (list === "numFmts" && element === "numFmt" && codes.size < MAX_STYLES) {
        codes.set(Number(numFmtId), formatCode.slice(0, MAX_CODE_LENGTH));
      } else if (list === "cellXfs" && element === "xf" && ids.length < MAX_STYLES) ids.push(Number(numFmtId));
    },
    close(element) {
      if (element === list) list = "";
    },
  });
  const formats = new Map([...new Set(ids)].map((id) => [id, formatOf(codes.get(id) ?? getFormatFromId(id) ?? "")]));
  return ids.map((id) => formats.get(id) ?? GENERAL);
}

export function formatOf(code: string): CellFormat {
  // The first section is for positive numbers. Those after it differ only in sign and colour.
  const all: Token[] = tokenize(code);
  const end = all.findIndex(({ type }) => type === "BREAK");
  const tokens = end < 0 ? all : all.slice(0, end);
  const point = tokens.findIndex(({ type }) => type === "POINT");
  const whole = point < 0 ? tokens : tokens.slice(0, point);
  // An unquoted unit, as in `0.00 kg`, has letters that would also be parts of a date.
  const isDate = has(tokens, "DATETIME", "DURATION") && !whole.some(isDigit);
  if (isDate) return dateFormatOf(tokens);
  const isPercent = has(tokens, "PERCENT");
  if (has(tokens, "EXP", "SCALE") || (has(tokens, "SLASH") && has(tokens, "QMARK"))) return { ...GENERAL, isPercent };
  const firstZero = whole.findIndex(({ type }) => type === "ZERO");
  const wholeDigits = firstZero < 0 || has(tokens, "GROUP") ? 1 : whole.slice(firstZero).filter(isDigit).length;
  const fractionDigits = tokens.slice(whole.length).filter(({ type }) => type === "ZERO").length;
  const between = whole.slice(whole.findIndex(isDigit), whole.findLastIndex(isDigit));
  const isCode = wholeDigits > 1 || between.some(({ raw }) => raw.includes("-"));
  const isMask = isCode && point < 0 && !isPercent && !all.every(isDigit) && isValidFormat(code);
  return { kind: "number", wholeDigits, fractionDigits, isPercent, mask: isMask ? code : undefined };
}

function dateFormatOf(tokens: readonly Token[]): DateFormat {
  const letters = tokens.map(({ type, raw }) => (type === "DATETIME" ? raw : "")).join("");
  const showsMilliseconds = has(tokens, "ZERO");
  if (has(tokens, "DURATION")) return { kind: "duration", showsMilliseconds };
  // `m` is a month or a minute, so it settles nothing.
  const showsTime = /[hs]/i.test(letters);
  const showsDay = /[^hms]/i.test(letters);
  return { kind: !showsTime ? "date" : showsDay ? "dateTime" : "time", showsMilliseconds };
}

function has(tokens: readonly Token[], ...types: string[]): boolean {
  return tokens.some(({ type }) => types.includes(type));
}

function isDigit({ type }: Token): boolean {
  return type === "ZERO" || type === "HASH" || type === "QMARK";
}
