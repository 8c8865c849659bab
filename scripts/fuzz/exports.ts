// Makes up exports: a table wrapped in titles, notes, totals and footers, together with the rows that it holds.
import { Dice } from "../dice.ts";

export interface Export {
  text: string;
  /** Undefined if the file has no header. */
  names: string[] | undefined;
  rows: string[][];
}

interface Column {
  name: string;
  kind: "date" | "text" | "amount" | "other";
  /** For an amount, `cents` is its value. */
  cell(row: number, cents: number): string;
  isOptional?: boolean;
}

const PAYEES = ["Corner Bakery", "Total", "Stone, Ada", "Rent", "Fuel Stop 24", "Total Gym", "Müller GmbH", "東京電力"];
const MEMOS = ["card payment", "standing order", "Ref: 2291", "refund of the March invoice", "cash"];
const TITLES = [
  "Account statement",
  "Example Bank plc",
  "Umsatzanzeige",
  "Transactions from 1 March, 2026 to 31 March, 2026",
  "# written by the ledger",
  "取引明細",
  "Table 12: Payments by day",
];
const PAIRS = [
  ["Account:", "12345678"],
  ["Kunde", "Ada Stone"],
  ["IBAN", "DE02120300000000202051"],
  ["Currency", "EUR"],
  ["Period:", "01.03.2026 - 31.03.2026"],
  ["Opening balance", "1020.55"],
  ["Exported: 2026-03-31"],
];
const NOTES = [
  "Figures are those of the time of the export and can change without notice.",
  "Please be aware that purchases, sales, or gifts made before March are shown in old units.",
  "Source: Example Statistics Office",
  "© Example Bank, 2026",
  "1) Provisional figures, which may be revised later on.",
  "Alle Angaben ohne Gewähr und nur zur Information.",
  "__________",
  "*** End of report ***",
];
/** The last ones are in no list of the engine's. */
const TOTAL_LABELS = [
  "Total",
  "Grand Total",
  "Summe",
  "Movements Total",
  "本期合计",
  "Yhteensä",
  "Σύνολο",
  "Jumlah",
  "",
];
const BALANCE_LABELS = ["Closing balance", "Kontostand", "Loppusaldo"];
const MONTHS = ["Jan", "Feb", "Mar", "Apr"];

function columnsOf(dice: Dice, amountOf: (cents: number) => string): Column[] {
  const dateOf = dice.pick([
    (day: number, month: number): string => `2026-0${month}-${day}`,
    (day: number, month: number): string => `${day}.0${month}.2026`,
    (day: number, month: number): string => `${month}/${day}/26`,
    (day: number, month: number): string => `${day} ${MONTHS[month - 1]} 2026`,
    (day: number, month: number): string => `${MONTHS[month - 1]} ${day}, 2026`,
  ]);
  const amount = (name: string, isOptional = false): Column => ({
    name,
    kind: "amount",
    isOptional,
    cell: (_, cents) => amountOf(cents),
  });
  const date: Column = { name: "Date", kind: "date", cell: () => dateOf(10 + dice.below(18), 1 + dice.below(4)) };
  const payee: Column = { name: "Payee", kind: "text", cell: () => dice.pick(PAYEES) };
  const id: Column = { name: "Id", kind: "other", cell: (row) => String(5001 + row) };
  const memo: Column = { name: "Memo", kind: "text", isOptional: true, cell: () => dice.pick(MEMOS) };
  const currency: Column = { name: "Currency", kind: "other", cell: () => "EUR" };
  const region: Column = {
    name: "Region",
    kind: "text",
    cell: (row) => `${dice.pick(["North", "Upper Vale", "Coast"])} ${"ABCDEFG"[row % 7]}`,
  };
  return dice.pick([
    [date, payee, amount("Amount")],
    [date, payee, amount("Amount"), currency, memo],
    [id, date, payee, amount("Debit", true), amount("Credit")],
    [payee, date, amount("Amount"), memo],
    [date, amount("Amount")],
    [id, payee, amount("Price"), amount("Tax")],
    [region, amount("2024"), amount("2025"), amount("2026")],
  ]);
}

export function exportOf(seed: number): Export {
  const dice = new Dice(seed);
  const delimiter = dice.pick([",", ";", "\t"]);
  const [sign, mark] = [dice.pick(["", "", "$"]), delimiter === ";" ? "," : "."];
  const amountOf = (cents: number): string =>
    `${cents < 0 ? "-" : ""}${sign}${(Math.abs(cents) / 100).toFixed(2).replace(".", mark)}`;
  const columns = columnsOf(dice, amountOf);
  const lowest = dice.pick([1, -40_000]);
  const sums = columns.map(() => 0);
  const rows = Array.from({ length: dice.pick([1, 2, 3, 5, 8, 30, 130]) }, (_, row) =>
    columns.map((column, at) => {
      if (column.isOptional && dice.chance(40)) return "";
      const cents = lowest + dice.below(90_000);
      sums[at] += cents;
      return column.cell(row, cents);
    }),
  );

  const [pads, quotesAll] = [dice.chance(50), dice.chance(20)];
  const written = (cells: readonly string[]): string =>
    cells.map((cell) => (quotesAll || cell.includes(delimiter) ? `"${cell}"` : cell)).join(delimiter);
  const around = (cells: readonly string[]): string =>
    // A program that does not pad its notes does not quote them either.
    pads
      ? written(columns.map((_, at) => cells[at] ?? ""))
      : cells.length === 1 && !quotesAll
        ? cells[0]
        : written(cells);
  const gap = (): string[] => (dice.chance(50) ? [pads ? delimiter.repeat(columns.length - 1) : ""] : []);
  const summary = (label: string, amountAt: (column: number) => string): string => {
    const cells = columns.map(({ kind }, at) => (kind === "amount" ? amountAt(at) : ""));
    cells[columns[1].kind !== "amount" && dice.chance(30) ? 1 : 0] = label;
    return around(cells.slice(0, cells.findLastIndex(Boolean) + 1));
  };
  const lastAmount = columns.findLastIndex(({ kind }) => kind === "amount");
  const many = dice.chance(3) ? 150 : 3;

  const pairs = PAIRS.filter(() => dice.chance(50));
  const above = [...dice.some(many, () => around([dice.pick(TITLES)])), ...(dice.chance(40) ? pairs.map(around) : [])];
  const names = dice.chance(70) ? columns.map(({ name }) => name) : undefined;
  // Below one or two rows, nothing tells a line with an unknown label from a row.
  const [totalLabels, balanceLabels] = [TOTAL_LABELS, BALANCE_LABELS].map((labels) =>
    labels.slice(0, rows.length > 2 ? undefined : 2),
  );
  const totals = [
    ...(dice.chance(40) ? [summary(dice.pick(totalLabels), (at) => amountOf(sums[at]))] : []),
    ...(dice.chance(15)
      ? [summary(dice.pick(balanceLabels), (at) => (at === lastAmount ? amountOf(734_512) : ""))]
      : []),
  ];
  const notes = dice.chance(50) ? dice.some(many, () => around([dice.pick(NOTES)])) : [];
  const lines = [
    ...above,
    ...(above.length > 0 ? gap() : []),
    ...(names ? [written(names)] : []),
    ...rows.map(written),
    ...(totals.length > 0 ? gap() : []),
    ...totals,
    ...gap(),
    ...notes,
  ];
  const lineEnd = dice.pick(["\n", "\r\n"]);
  return { text: lines.join(lineEnd) + (dice.chance(80) ? lineEnd : ""), names, rows };
}
