// What a cell looks like, as evidence for finding the table. This never decides the type of a value.

/** `digits` are numerals that are neither an amount nor a date, such as a phone number or the range `15-64`. */
export type ValueKind = "number" | "date" | "digits";

/** A `placeholder`, such as `n/a`, stands for no value and fits every column. */
export type CellKind = ValueKind | "text" | "placeholder" | "empty";

const MAX_VALUE_LENGTH = 60;

// These stand for \p{L} and \p{Sc}, which would take a small file several milliseconds to compile.
const LETTER = String.raw`[^\x00-@\[-\x60{-\xbf]`;
export const CURRENCY_SIGN = String.raw`[$¢-¥֏؋৳฿៛\u20a0-\u20c0﷼＄￠￡￥￦]`;

const SIGN = "[-+−–]?";
const SYMBOL = String.raw`(?:[A-Z]{0,2}${CURRENCY_SIGN}|kr\.?|zł|Kč|Ft|元|円|원)`;
const NUMERAL = String.raw`(?:\d{1,3}(?:[.,'’\s]\d{2,3})*[.,'’\s]\d{3}|\d+|(?=[.,]\d))(?:[.,]\d*)?(?:[eE][-+]?\d+)?`;
// A code in front needs decimals behind it, since `GDP 2020` is a name.
const CODE_IN_FRONT = String.raw`[A-Z]{3}\s?(?=.*[.,]\d\d)`;
const NUMBER = new RegExp(
  String.raw`^\(?${SIGN}\s?(?:${SYMBOL}\s?|${CODE_IN_FRONT})?\(?${SIGN}${NUMERAL}\s?-?\)?(?:\s?(?:%|${SYMBOL}|CR|DR|Cr|Dr)|\s(?:[A-Z]{3}|[SH]))?\)?$`,
);

const TIME = String.raw`\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?:\s?[AP]M)?(?:\s?(?:[A-Z]{1,4})?(?:[-+]\d\d:?(?:\d\d)?)?)`;
const ENGLISH_MONTH =
  "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?";
const DAYS = [
  String.raw`\d{4}[-/.]\s?\d{1,2}[-/.]\s?\d{1,2}\.?`,
  String.raw`\d{1,2}[-/.]\s?\d{1,2}[-/.']\s?(?:\d{4}|\d\d?)\.?`,
  String.raw`\d{2,4}\s?[年년]\s?\d{1,2}\s?[月월](?:\s?\d{1,2}\s?[日일])?`,
  // With a day and a year around it, a word of any language is a month.
  String.raw`\d{1,2}(?:\.|st|nd|rd|th)?[-/\s]?(?:de )?${LETTER}{3,12}[.,]?[-/\s]?(?:de )?(?:(?:19|20|25)\d\d|(?<=[-/])\d\d)`,
  String.raw`${LETTER}{3,12}\.?[-\s]\d{1,2}(?:st|nd|rd|th)?,?[-\s](?:19|20)\d\d`,
  String.raw`\d{1,2}[-\s]?${ENGLISH_MONTH}(?:\s?\d\d)?|${ENGLISH_MONTH}[-\s]\d{1,4}`,
  String.raw`(?:19|20)\d\d[-/](?:0[1-9]|1[0-2])|(?:0[1-9]|1[0-2])/(?:19|20)\d\d`,
];
const WEEKDAY = String.raw`(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,?\s|${LETTER}{2,3}\.?,\s)`;
const DATE = new RegExp(String.raw`^(?:${WEEKDAY}?(?:${DAYS.join("|")})(?:[T,\s]+${TIME})?|${TIME})$`, "i");

const DIGITS = /^(="|')?[-+(]?\d[\d.,:/'’()\s-]*(T[\d:.+-]+Z?|[AP]M|")?$/i;
const PLACEHOLDER = /^([-–—?.]+|n\/?a|n\.a\.|nan|null|nil|none|unknown|missing|tb[cd]|\\N|#\S*)$/i;
const NOTE =
  /^(#|\/\/|\*|©|-- |[^\s\d:,;|][^\d:,;|]{0,30}(:( |$)|：|(?<=[\u3040-\u9fff]):)|\(?\d+ (rows?|records?)\b|(exported|generated|printed|downloaded|created|report generated) (on|at|by|from|with|\d)|copyright |end of (report|file|data|export|list))/i;

export function kindOf(cell: string): CellKind {
  const text = cell.trim();
  if (text === "") return "empty";
  if (text.length < MAX_VALUE_LENGTH && /\d/.test(text)) {
    // The commonest cells are tried first, which spares a small file the compiling of the long patterns.
    if (/^-?\d+([.,]\d+)?$/.test(text)) return "number";
    if (/^(\d{4}-\d\d-\d\d|\d\d[./]\d\d[./]\d{4})$/.test(text) || DATE.test(text)) return "date";
    if (NUMBER.test(text)) return "number";
    if (DIGITS.test(text)) return "digits";
  }
  return PLACEHOLDER.test(text) ? "placeholder" : "text";
}

export function isValueKind(kind: string | undefined): kind is ValueKind {
  return kind === "number" || kind === "date" || kind === "digits";
}

export function isValue(cell: string): boolean {
  return isValueKind(kindOf(cell));
}

export function isYear(cell: string): boolean {
  return /^(19|20)\d\d$/.test(cell.trim());
}

/** Whether a text starts as remarks do: `Source: …`, `# …`, `© …`, `(3 rows)`. */
export function isNote(cell: string): boolean {
  return NOTE.test(cell.trim());
}

/** Whether a row is a Markdown code fence. */
export function isFence(cells: readonly string[]): boolean {
  return /^(`{3,}|~{3,}) ?[\w-]*$/.test(cells[0].trim()) && filled(cells).length === 1;
}

export function filled(cells: readonly string[]): string[] {
  return cells.filter((cell) => cell.trim() !== "");
}

/** Chinese and Japanese have no spaces, so two of their characters count as a word. */
export function wordCount(text: string): number {
  return text.match(/[\u3040-\u9fff]{1,2}|[^\s\u3040-\u9fff]+/g)?.length ?? 0;
}

/** A number's value if its decimal mark is a point, and if it is a comma. */
export function readingsOf(cell: string): [number, number] {
  const sign = /[-−–(]|DR/i.test(cell) ? -1 : 1;
  const numeral = /[.,]?\d([\d.,'’\s]*\d)?/.exec(cell)?.[0] ?? "";
  return [
    sign * Number(numeral.replace(/[^\d.]/g, "")),
    sign * Number(numeral.replace(/[^\d,]/g, "").replace(",", ".")),
  ];
}
