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
/** The built-in Thai dates that numfmt lacks. */
const THAI_DATE_IDS = [71, 81];
/** Some programs write General in the user's language. Its letters would be taken for parts of a date. */
const TRANSLATED_GENERAL = /^(?:Standaa?rd|Est[aá]ndar|Geral|G\/\p{L}+)$/iu;

/** The format of each style that a cell can name. */
export async function readFormats(reader: PartReader, styles: Member): Promise<CellFormat[]> {
  const codes = new Map(THAI_DATE_IDS.map((id) => [id, "d/m/yyyy"]));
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

function formatOf(code: string): CellFormat {
  if (TRANSLATED_GENERAL.test(code)) return GENERAL;
  // The first section is for positive numbers. Those after it differ only in sign and colour.
  const all: Token[] = tokenize(code);
  const end = all.findIndex(({ type }) => type === "BREAK");
  const tokens = end < 0 ? all : all.slice(0, end);
  if (isDateFormat(tokens)) return dateFormatOf(tokens);
  const isPercent = has(tokens, "PERCENT");
  if (has(tokens, "EXP", "SCALE") || (has(tokens, "SLASH") && has(tokens, "QMARK"))) return { ...GENERAL, isPercent };
  const point = decimalPointOf(tokens);
  const whole = point < 0 ? tokens : tokens.slice(0, point);
  const firstZero = whole.findIndex(({ type }) => type === "ZERO");
  const wholeDigits = firstZero < 0 || has(tokens, "GROUP") ? 1 : whole.slice(firstZero).filter(isDigit).length;
  const fractionDigits = tokens.slice(whole.length).filter(({ type }) => type === "ZERO").length;
  const isCode = wholeDigits > 1 || hasCodeText(whole);
  const isMask = isCode && point < 0 && !isPercent && !all.every(isDigit) && isValidFormat(code);
  return { kind: "number", wholeDigits, fractionDigits, isPercent, mask: isMask ? code : undefined };
}

/** An unquoted unit or currency, as in `0.00 kg` or `Rs. 0.00`, has letters that would also be parts of a date. */
function isDateFormat(tokens: readonly Token[]): boolean {
  if (!has(tokens, "DATETIME", "DURATION")) return false;
  if (tokens.some(({ type, raw }) => type === "DATETIME" && /yy|dd/i.test(raw))) return true;
  // The only digits of a time are its fractions of a second.
  const firstDigit = tokens.findIndex(isDigit);
  const text = (part: readonly Token[]): string => part.map(({ raw }) => raw).join("");
  const isFraction = /s\]?[.,]$/i.test(text(tokens.slice(0, firstDigit)));
  return firstDigit < 0 || (isFraction && /^0+[^#?.]*$/.test(text(tokens.slice(firstDigit))));
}

/** The position of the point, or -1. A point before the digits may belong to a currency, as in `Rs. 0.00`. */
function decimalPointOf(tokens: readonly Token[]): number {
  const firstDigit = tokens.findIndex(isDigit);
  const point = tokens.findIndex(({ type }, at) => type === "POINT" && at > firstDigit);
  return point < 0 && tokens[firstDigit - 1]?.type === "POINT" ? firstDigit - 1 : point;
}

/** Whether the format adds a digit before the number or a hyphen inside it, as `"0"#`, `"PO-"0` and `###-####` do. */
function hasCodeText(tokens: readonly Token[]): boolean {
  const last = tokens.findLastIndex((token) => isDigit(token) || token.type === "GENERAL");
  const shown = tokens.slice(0, Math.max(0, last)).map((token) => {
    if (isDigit(token)) return "#";
    return ["STRING", "ESCAPED", "CHAR", "DIGIT", "MINUS"].includes(token.type) ? token.raw.replace(/["\\]/g, "") : " ";
  });
  return /\d|[\p{L}#] *-/u.test(shown.join(""));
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
