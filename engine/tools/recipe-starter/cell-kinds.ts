// What a column's cells look like, for headers that can mean several things: "VAT" may be a rate, an amount or a number.
import { havePercentSigns, numbersIn } from "../pairing/numbers.ts";
import { isVatRate } from "../pairing/vat.ts";

type CellsTest = (cells: readonly string[]) => boolean;

function most(test: (cell: string) => boolean): CellsTest {
  return (cells) => cells.filter(test).length > cells.length / 2;
}

const isCode = (cell: string): boolean =>
  /\d/.test(cell) && !/\p{L}{3}\s|\s\p{L}{3}/u.test(cell) && !/^m[23]$/i.test(cell);
const isDate = (cell: string): boolean => /^\d{1,4}([-./])\d{1,2}\1\d{2,4}$/.test(cell);
const areRates: CellsTest = (cells) => cells.length > 0 && numbersIn(cells).every(isVatRate);

/** Each gets the cells that are not empty. */
export const CELL_KINDS: Readonly<Record<string, CellsTest>> = {
  code: most(isCode),
  words: most((cell) => !isCode(cell)),
  notDate: most((cell) => !isDate(cell)),
  withTime: most((cell) => /\d:\d\d/.test(cell)),
  address: most((cell) => /^(https?:\/)?\//.test(cell) && !/\.(jpe?g|png|gif|webp)$/i.test(cell)),
  vatNumber: (cells) => cells.length === 0 || most((cell) => /^[^,]*(\d[-. ]?){7}[^,]*$/.test(cell))(cells),
  structured: most((cell) => /^RF\d\d/i.test(cell)),
  percentSigns: havePercentSigns,
  upTo100: (cells) => cells.length > 0 && numbersIn(cells).every((number) => Math.abs(number) <= 100),
  rate: areRates,
  notRate: (cells) => !areRates(cells),
  same: (cells) => new Set(cells).size === 1,
  /** From row to row, as an item's value does and a customer's does not. */
  changes: (cells) => cells.filter((cell, at) => cell !== cells[at - 1]).length > cells.length * 0.8,
  varies: (cells) => new Set(cells).size > 1,
  repeats: (cells) =>
    new Set(cells).size < cells.length && cells.some((cell, at) => cell === cells[at + 1] && cell.length > 2),
};
