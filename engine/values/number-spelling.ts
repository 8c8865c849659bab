import { BadValue, quoted } from "../base/errors.ts";
import { Decimal, MAX_DIGITS, MAX_PLACES } from "./decimal.ts";
import { COMMA, marksOfLocale, type NumberMarks, POINT } from "./number-marks.ts";
import { decimalScanner, NO_MARK, type ScanMarks, scanInteger } from "./number-scan.ts";
import { ambiguous, type Evidence, notA, type Scan, type Spelling } from "./spelling.ts";

export type NumberType = "integer" | "decimal" | "double";

/** Turns a column's text into XML Schema's spelling. */
interface Reading {
  canonical(text: string): string;
  scanMarks: ScanMarks;
}

const SET_LOCALE = "Set the field's locale: en-US reads 1,234.5 and de-DE reads 1.234,5.";
const NOT_FINITE = /^(?:([+-]?)inf(?:inity)?|nan)$/i;
const SHORTENED = /^\d(?:[.,](\d+))?E\+(\d\d)$/;
/** Spreadsheets switch to an exponent at twelve digits. */
const FIRST_SHORTENED_EXPONENT = 11;

export function numberSpelling(type: NumberType, evidence: Evidence): Spelling {
  const { canonical, scanMarks } = readingOf(type, evidence);
  const scanDecimal = decimalScanner(scanMarks);
  if (type === "decimal") return { parse: (text) => toDecimal(type, text, canonical(text)), scan: scanDecimal };
  if (type === "integer") return { parse: (text) => toInteger(text, canonical(text)), scan: scanInteger };
  const scan: Scan = (bytes, start, end) => {
    const value = scanDecimal(bytes, start, end)?.toNumber();
    return value === 0 && bytes[start] === 0x2d ? -0 : value;
  };
  return { parse: (text) => notFinite(text) ?? toDouble(text, canonical(text)), scan };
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

function readingOf(type: NumberType, { locale, samples, delimiter }: Evidence): Reading {
  if (locale !== undefined) {
    const marks = marksOfLocale(locale);
    return settledReading(type, marks, `the locale ${locale} has a ${markName(marks)}`);
  }
  let pointSample: string | undefined;
  function* watched(): Iterable<string> {
    for (const sample of samples()) {
      if (pointSample === undefined && sample.includes(".") && POINT.canonical(sample)) pointSample = sample;
      yield sample;
    }
  }
  const proved = provedMarks(watched());
  if (proved) return settledReading(type, proved.marks, settledBy(proved.proof, proved.marks));
  // An integer has no use for three decimals, so its 1.000 is as likely to be a thousand.
  const assumePoint = delimiter !== ";" && type !== "integer";
  return openReading(type, assumePoint, assumePoint ? pointSample : undefined);
}

function settledReading(type: NumberType, marks: NumberMarks, reason: string): Reading {
  const asByte = (mark: string): number => (mark < "\u0080" ? mark.charCodeAt(0) : NO_MARK);
  return {
    canonical(text) {
      const canonical = marks.canonical(text);
      if (canonical !== undefined) return canonical;
      throw (POINT.canonical(text) ?? COMMA.canonical(text))
        ? contradiction(type, text, reason)
        : notANumber(type, text);
    },
    scanMarks: { decimal: asByte(marks.decimal), group: asByte(marks.groups[0]), open: false },
  };
}

/** Nothing is proved. Once `pointSample` has been taken to have a decimal point, no other may have a decimal comma. */
function openReading(type: NumberType, assumePoint: boolean, pointSample: string | undefined): Reading {
  return {
    canonical(text) {
      const byPoint = POINT.canonical(text);
      const byComma = COMMA.canonical(text);
      if (byPoint === undefined) {
        if (byComma === undefined) throw notANumber(type, text);
        if (pointSample !== undefined) throw contradiction(type, text, settledBy(pointSample, POINT));
        return byComma;
      }
      if (byComma === undefined || byComma === byPoint || (assumePoint && text.includes("."))) return byPoint;
      throw ambiguous(
        `${quoted(text)} is ambiguous: its mark may be a decimal mark or a thousands mark, and the start of the column does not prove which`,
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

function notANumber(type: NumberType, text: string): BadValue {
  const isNumber = (rest: string): boolean =>
    rest !== text && (POINT.canonical(rest.trim()) ?? COMMA.canonical(rest.trim())) !== undefined;
  const remove = "Export the column as plain numbers, or give the field an adapter that";
  if (isNumber(text.replace(/[A-Z]{0,2}\p{Sc} ?|^[A-Z]{3} ?|[A-Z]{3}$/u, ""))) {
    return notA(type, text, "it has a currency sign or a unit", `${remove} removes it.`);
  }
  if (isNumber(text.normalize("NFKC"))) {
    return notA(type, text, "it has digits or marks that are not ASCII", `${remove} replaces them.`);
  }
  if (isNumber(text.replace(/%$/, ""))) return notA(type, text, "it has a percent sign", `${remove} removes it.`);
  if (isNumber(text.replace(/^\((.*)\)$|^(.*)-$/, "$1$2"))) {
    return notA(type, text, "a negative number needs its minus sign in front", `${remove} puts it there.`);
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
