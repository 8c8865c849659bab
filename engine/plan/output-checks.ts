// The checks that run while a document is written. `schema/` makes them from a plan, and `codegen/` calls them.

import type { CellTest } from "../base/bytes.ts";
import type { Value } from "../values/value.ts";
import type { Expr } from "./expr.ts";
import type { Attribute, Content, RowLoop } from "./nodes.ts";

export interface OutputCheck {
  /** Their values are the arguments of `run`. */
  inputs: Expr[];
  /** Throws a BadValue. */
  run(state: CheckState, ...values: Value[]): void;
  /** Where the first input is still in its cell and passes this test, `run` is not called. */
  passesCell?: CellTest;
  /** It runs only if this is true. */
  condition?: Expr;
  /** And only if all of these hold. */
  noteTests?: readonly NoteTest[];
  /** It can fail by one row's fault, so rows that may be set aside must be tried on it first. */
  rejectsRows?: boolean;
  /** By default it runs both in a trial and in the real run. */
  only?: "inTrial" | "outsideTrial";
}

/** Holds if `CheckState.notes` has this number at this index. */
export interface NoteTest {
  note: number;
  equals: number;
}

export interface CheckState {
  /** The output is thrown away, since bad rows are being looked for or a size is being measured. */
  trial: boolean;
  /** How often the search for bad rows has left an element unfinished. */
  recoveries: number;
  /** What checks keep between their calls, each at a place of its own. */
  notes: unknown[];
}

/** The checks around one node, in the order in which they run. */
export interface NodeChecks {
  /** Before its first repeat. */
  beforeAll: OutputCheck[];
  before: OutputCheck[];
  /** For an element that is dropped when it is empty, these run only if it stays. */
  after: OutputCheck[];
  afterAll: OutputCheck[];
  /** After its last repeat, if they wrote any content. */
  afterAnyContent: OutputCheck[];
  /** An `afterAnyContent` further out must hear that this element was written. */
  reportsContent: boolean;
}

export interface OutputChecks {
  byNode: ReadonlyMap<Content | Attribute, NodeChecks>;
  /** The repeats whose checks go on from the elements before them, so that they must be written in their turn. */
  counted: ReadonlySet<RowLoop>;
}
