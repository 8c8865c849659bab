// The state that the checks in currency-check.ts and invoice-checks.ts share. They test the pairs that the headers
// suggest against the rest of the file, and take back those that it speaks against.
import type { FieldDefinition } from "../../language/definition.ts";
import { type Numbers, numbersIn } from "../pairing/numbers.ts";
import type { SampledColumn } from "./sample.ts";

/** The pairs so far, and why some were taken back. */
export class Review {
  readonly columns: readonly SampledColumn[];
  readonly inputs: readonly FieldDefinition[];
  readonly pairs: Map<string, SampledColumn>;
  /** Each reason is one or more sentences that go on from the column's name, and say what to do. */
  readonly reasons = new Map<SampledColumn, string>();

  constructor(columns: SampledColumn[], inputs: FieldDefinition[], pairs: Map<string, SampledColumn>) {
    this.columns = columns;
    this.inputs = inputs;
    this.pairs = pairs;
  }

  leaveOut(input: string, reason: string): void {
    const column = this.pairs.get(input);
    if (column) this.reasons.set(column, reason);
    this.pairs.delete(input);
  }

  numbersOf(input: string): Numbers | undefined {
    const column = this.pairs.get(input);
    return column && numbersIn(column.cells);
  }
}
