import { BadValue, quoted } from "../base/errors.ts";
import { amountParts } from "./amount-parts.ts";
import { amountReader, digitsOf } from "./amount-reader.ts";
import { Decimal, MAX_DIGITS, MAX_PLACES } from "./decimal.ts";
import { COMMA, marksOfLocale, type NumberMarks, POINT } from "./number-marks.ts";
import { decimalScanner, NO_MARK, type ScanMarks, scanInteger } from "./number-scan.ts";
import { ambiguous, type Evidence, notA, type Scan, type Spelling } from "./spelling.ts";

export type NumberType = "integer" | "decimal" | "double";

/** Turns a column's text into XML Schema's spelling. */
interface Reading {
  /** Undefined for a text that is no number. `cell` is the text with all that stood around it, for messages. */
  canonical(text: string, cell: string): string | undefined;
  scanMarks: ScanMarks;
  /** A point before three digits is taken for a decimal point, though nothing in the file speaks for that. */
  guessesPoint?: boolean;
}

const SET_LOCALE = "Set the field's locale: en-US reads 1,234.5 and de-DE reads 1.234,5.";
const POINT_GUESSED =
  "has numbers such as 1.000, whose point was read as a decimal point, which is a guess. Set locale: en-US on the field if that is right, or locale: de-DE if the point marks thousands.";
/** A point that could be either mark. */
export const LIKE_THOUSANDS = /^[+\u2212-]?[1-9]\d{0,2}\.\d{3}$/;
const SMALL_WHOLE_NUMBER = /^-?[1-9]\d{0,2}$/;
const NOT_FINITE = /^(?:([+-]?)inf(?:inity)?|nan)$/i;
const SHORTENED = /^\d(?:[.,](\d+))?E\+(\d\d)$/;
/** Spreadsheets switch to an exponent at twelve digits. */
const FIRST_SHORTENED_EXPONENT = 11;

export function numberSpelling(type: NumberType, evidence: Evidence): Spelling {
  const reading = readingOf(type, evidence);
  const plainNumber = evidence.accounting || evidence.percent ? amountReader(evidence) : undefined;
  const { warn } = evidence;
  const warnOfGuess = reading.guessesPoint && warn ? () => warn("DECIMAL_MARK_GUESSED", POINT_GUESSED) : undefined;
  const canonical = (cell: string): string => {
    const text = plainNumber ? plainNumber(cell) : cell;
    const result = reading.canonical(text, cell);
    if (result === undefined) throw notANumber(type, cell, evidence);
    if (warnOfGuess && LIKE_THOUSANDS.test(text)) warnOfGuess();
    return result;
  };
  const warns = warnOfGuess !== undefined;
  const scanDecimal = scannerOf(reading.scanMarks, evidence.percent, warnOfGuess);
  if (type === "decimal") return { parse: (text) => toDecimal(type, text, canonical(text)), scan: scanDecimal, warns };
  if (type === "integer") return { parse: (text) => toInteger(text, canonical(text)), scan: scanInteger };
  const scan: Scan = (bytes, start, end) => {
    const value = scanDecimal(bytes, start, end)?.toNumber();
    return value === 0 && bytes[start] === 0x2d ? -0 : value;
  };
  return { parse: (text) => notFinite(text) ?? toDouble(text, canonical(text)), scan, warns };
}

function scannerOf(marks: ScanMarks, percent: boolean | undefined, warnOfGuess?: () => void): Scan<Decimal> {
  const scan = decimalScanner(marks);
  // Whether a fraction may stand without its percent sign is for `amountReader` to say.
  if (percent) return scanInteger;
  if (!warnOfGuess) return scan;
  return (bytes, start, end) => {
    const value = scan(bytes, start, end);
    if (value?.scale === 3) {
      const first = bytes[start] === 0x2d ? start + 1 : start;
      if (end - first <= "999.999".length && bytes[first] !== 0x30) warnOfGuess();
    }
    return value;
  };
}

/** The marks that the first telling sample proves, and that sample. */
export function provedMarks(samples: Iterable<string>): { marks: NumberMarks; proof: string } | undefined {
  for (const proof of samples) {
    if (!/[.,]\d/.test(proof)) continue;
    const byPoint = POINT.canonical(proof) !== undefined;
    if (byPoint !== (COMMA.canonical(proof) !== undefined)) return { marks: byPoint ? POINT : COMMA, proof };
  }
  return undefined;
}

function readingOf(type: NumberType, evidence: Evidence): Reading {
  const { locale, delimiter, accounting } = evidence;
  if (locale !== undefined) {
    const marks = marksOfLocale(locale);
    return settledReading(type, marks, `the locale ${locale} has a ${markName(marks)}`);
  }
  let pointSample: string | undefined;
  let hasWholeNumbers = false;
  function* watched(): Iterable<string> {
    for (const sample of digitsOf(evidence, evidence.samples())) {
      hasWholeNumbers ||= SMALL_WHOLE_NUMBER.test(sample);
      if (pointSample === undefined && sample.includes(".") && POINT.canonical(sample)) pointSample = sample;
      yield sample;
    }
  }
  const proved = provedMarks(watched());
  if (proved) return settledReading(type, proved.marks, settledBy(proved.proof, proved.marks));
  // An integer has no use for three decimals, and money seldom has them, so their 1.000 is as likely to be a thousand.
  if (delimiter === ";" || type === "integer" || accounting) return openReading(type, false, undefined);
  const markOfFile = evidence.decimalMarkOfFile?.();
  // Weights and coordinates keep their point even beside decimal commas, but they have it in every cell.
  if (markOfFile === "," && hasWholeNumbers && pointSample !== undefined) return openReading(type, false, undefined);
  return { ...openReading(type, true, pointSample), guessesPoint: markOfFile !== "." };
}

function settledReading(type: NumberType, marks: NumberMarks, reason: string): Reading {
  const asByte = (mark: string): number => (mark < "\u0080" ? mark.charCodeAt(0) : NO_MARK);
  return {
    canonical(text, cell) {
      const canonical = marks.canonical(text);
      if (canonical === undefined && isNumber(text)) throw contradiction(type, cell, reason);
      return canonical;
    },
    scanMarks: { decimal: asByte(marks.decimal), group: asByte(marks.groups[0]), open: false },
  };
}

/** Nothing is proved. Once `pointSample` has been taken to have a decimal point, no other may have a decimal comma. */
function openReading(type: NumberType, assumePoint: boolean, pointSample: string | undefined): Reading {
  return {
    canonical(text, cell) {
      const byPoint = POINT.canonical(text);
      const byComma = COMMA.canonical(text);
      if (byPoint === undefined) {
        if (byComma !== undefined && pointSample !== undefined)
          throw contradiction(type, cell, settledBy(pointSample, POINT));
        return byComma;
      }
      if (byComma === undefined || byComma === byPoint || (assumePoint && text.includes("."))) return byPoint;
      throw ambiguous(
        `${quoted(cell)} is ambiguous: its mark may be a decimal mark or a thousands mark, and the start of the column does not prove which`,
        SET_LOCALE,
      );
    },
    scanMarks: { decimal: assumePoint ? 0x2e : NO_MARK, group: NO_MARK, open: pointSample === undefined },
  };
}

function markName({ decimal }: NumberMarks): string {
  return decimal === "," ? "decimal comma" : "decimal point";
}

function settledBy(proof: string, marks: NumberMarks): string {
  return `${quoted(proof)} settled that this column has a ${markName(marks)}`;
}

function contradiction(type: NumberType, text: string, reason: string): BadValue {
  return notA(type, text, reason, "Fix the cell, or set the field's locale to the one that the file is written in.");
}

function isNumber(text: string): boolean {
  return (POINT.canonical(text) ?? COMMA.canonical(text)) !== undefined;
}

function notANumber(type: NumberType, text: string, { accounting, percent }: Evidence): BadValue {
  const parts = amountParts(text);
  const lacksAccounting = parts?.needsAccounting && !accounting;
  const lacksPercent = parts?.hasPercentSign && !percent;
  if ((lacksAccounting || lacksPercent) && isNumber(parts.digits)) {
    const keys = [...(lacksAccounting ? ["accounting: true"] : []), ...(lacksPercent ? ["percent: true"] : [])];
    const cause = lacksPercent ? "a percent sign" : parts.currency ? "a currency sign" : "the marks of an account";
    // One key beside the other would read 10% as an amount of 10, or the other way round.
    const hint =
      (accounting && lacksPercent) || (percent && parts.currency)
        ? `The field is ${accounting ? "an amount" : "a percentage"}. Fix the cell, or read this column with another field.`
        : `Set ${keys.join(" and ")} on the field.`;
    return notA(type, text, `it has ${cause}`, hint);
  }
  const remove = "Export the column as plain numbers, or give the field an adapter that";
  if (text.normalize("NFKC") !== text && isNumber(text.normalize("NFKC"))) {
    return notA(type, text, "it has digits or marks that are not ASCII", `${remove} replaces them.`);
  }
  const withoutUnit = text.replace(/^[\p{L}\p{Sc}]{1,5} ?| ?[\p{L}\p{Sc}]{2,5}$/u, "");
  if (!parts && isNumber(withoutUnit)) {
    return notA(type, text, "it has a unit, or a currency that is not known", `${remove} removes it.`);
  }
  if (/^[+-]?\d[\d.,' ]*$/.test(text)) return notA(type, text, "its marks do not stand between groups of three digits");
  return notA(type, text);
}

function toDecimal(type: NumberType, text: string, canonical: string): Decimal {
  const value = Decimal.parse(canonical);
  if (value) return value;
  throw notA(type, text, `it has more than ${MAX_DIGITS} digits, or an exponent beyond ${MAX_PLACES}`);
}

function toInteger(text: string, canonical: string): Decimal {
  const [, fraction = "", exponent] = SHORTENED.exec(text) ?? [];
  if (Number(exponent) >= FIRST_SHORTENED_EXPONENT && Number(exponent) > fraction.length) {
    throw new BadValue(
      `${quoted(text)} looks like a long number that a spreadsheet has shortened, losing its last digits`,
      "Format the column as text and export it again. If the rounded number is meant, set type: decimal.",
    );
  }
  const value = toDecimal("integer", text, canonical).normalized();
  if (value.scale === 0) return value;
  throw notA("integer", text, undefined, "Set type: decimal to keep the fraction, or round: true to round it.");
}

function notFinite(text: string): number | undefined {
  const match = NOT_FINITE.exec(text);
  if (!match) return undefined;
  if (match[1] === undefined) return Number.NaN;
  return match[1] === "-" ? -Infinity : Infinity;
}

function toDouble(text: string, canonical: string): number {
  const value = Number(canonical);
  if (Number.isFinite(value) && (value !== 0 || !/^[^eE]*[1-9]/.test(canonical))) return value;
  throw new BadValue(`${quoted(text)} is outside the range of a double`, "Set type: decimal.");
}
