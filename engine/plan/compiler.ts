import type { CellTest } from "../base/bytes.ts";
import type { Adapters } from "../base/host.ts";
import { Columns } from "../language/columns.ts";
import type { MappingDefinition } from "../language/definition.ts";
import type { Session } from "../run/session.ts";
import { Faults } from "./expr.ts";
import { Names } from "./names.ts";

/** What is known of the input when a mapping is compiled. */
export interface InputShape {
  columns: readonly string[];
  spareColumns?: readonly string[];
  delimiter: string;
  /** The first records' cells. */
  sample(): Iterable<readonly string[]>;
  anyCell?(column: number, test: CellTest): boolean;
}

/** The state that the parts of one compilation share. */
export class Compiler {
  readonly definition: MappingDefinition;
  readonly session: Session;
  /** Undefined while a mapping is only checked, and nobody has said which there are. */
  readonly adapters: Adapters | undefined;
  readonly faults = new Faults();
  readonly doubts = new Faults();
  readonly columns: Columns;
  readonly names: Names;
  readonly delimiter: string;
  /** For several record layouts: by the cell that picks one, the column of each of its cells. */
  readonly layouts: Map<string, number[]> | undefined;
  private readonly input: InputShape | undefined;

  constructor(definition: MappingDefinition, session: Session, input?: InputShape, adapters?: Adapters) {
    const { header, records, delimiter } = definition.input;
    const layouts = records && [...records.layouts];
    const stated = layouts ? [...new Set(layouts.flatMap(([, names]) => names))] : undefined;
    this.definition = definition;
    this.session = session;
    this.adapters = adapters;
    this.input = input;
    this.delimiter = input?.delimiter ?? delimiter ?? ",";
    this.columns = new Columns(
      stated ?? input?.columns ?? (Array.isArray(header) ? header : undefined),
      this.faults,
      input?.spareColumns,
    );
    this.layouts =
      layouts && new Map(layouts.map(([kind, names]) => [kind, names.map((name) => this.columns.matches(name)[0])]));
    this.names = new Names(this);
  }

  /** One column's cells from the start of the file, from which its spelling is settled. If no cell passes `mayProve`, the first will do. */
  *samples(column: number, mayProve: CellTest | undefined): Iterable<string> {
    if (column < 0 || !this.input) return;
    const { nulls, records, shortRows } = this.definition.input;
    let worthMore = false;
    for (const cells of this.input.sample()) {
      const layout = records && this.layouts?.get(cells[records.by - 1]);
      const width = layout?.length ?? this.columns.names.length;
      // The cells of a row with too few or too many may stand under the wrong names.
      if (cells.length < width ? shortRows === "reject" : cells.slice(width).some(Boolean)) continue;
      const text = cells[records ? (layout?.indexOf(column) ?? -1) : column];
      if (!text || nulls.includes(text)) continue;
      yield text;
      worthMore ||= !mayProve || records !== undefined || (this.input.anyCell?.(column, mayProve) ?? true);
      if (!worthMore) return;
    }
  }
}
