// Seeded choices and made-up values for the random exports.

export interface Export {
  csv: string;
  mapping: string;
}

export type Row = Record<string, string>;

export const TEXTS = [
  "Desk lamp",
  "Müller & Söhne <GmbH>",
  'Caffè "Verdi"; Snc',
  "Łukasz Żółć",
  "Ελληνικά προϊόντα",
  "Иван Петров",
  "東京商事",
  "O'Neil_#1 @ 50% ]]>",
  "two\nlines",
  "Æbleø 🙂 AB",
];

export class Random {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x9e3779b1);
  }

  /** From 0 up to, but not including, `limit`. */
  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  chance(percent: number): boolean {
    return this.below(100) < percent;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** The text, or as often an empty cell. */
  maybe(text: string): string {
    return this.chance(50) ? text : "";
  }

  digits(count: number): string {
    return Array.from({ length: count }, () => this.below(10)).join("");
  }

  /** With right check digits, of a bank that does not exist. */
  iban(country: "DE" | "AT" | "CH"): string {
    const account = `00${this.digits({ DE: 16, AT: 14, CH: 15 }[country])}`;
    const letters = [...country].map((letter) => Number.parseInt(letter, 36)).join("");
    return `${country}${String(98n - (BigInt(`${account}${letters}00`) % 97n)).padStart(2, "0")}${account}`;
  }
}

/** `units` with so many of its digits after a point. */
export function decimalText(units: bigint, places: number): string {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, "0");
  return `${units < 0n ? "-" : ""}${digits.slice(0, -places)}.${digits.slice(-places)}`;
}

/** The rows' keys are inputs of the recipe. An input that no row fills gets an empty column, or none. */
export function exportOf(random: Random, recipe: string, rows: Row[], constants: Row): Export {
  const inputs = [...new Set(rows.flatMap(Object.keys))].filter(
    (input) => rows.some((row) => row[input]) || random.chance(50),
  );
  const delimiter = random.pick([",", ";", "\t"]);
  const line = (cells: string[]): string => cells.map((cell) => `"${cell.replaceAll('"', '""')}"`).join(delimiter);
  const columns = Object.fromEntries(inputs.map((input) => [input, `The ${input}`]));
  return {
    csv: `${[Object.values(columns), ...rows.map((row) => inputs.map((input) => row[input] ?? ""))].map(line).join("\n")}\n`,
    mapping: `version: 1\nextends: rowtree:${recipe}\ncolumns: ${JSON.stringify(columns)}\nconstants: ${JSON.stringify(constants)}\n`,
  };
}
