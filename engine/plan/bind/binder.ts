import type { Adapters } from "../../base/host.ts";
import { Columns } from "../../language/columns.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import type { Diagnostics } from "../findings.ts";
import { Findings } from "../findings.ts";
import type { Plan } from "../plan.ts";
import { Names } from "./names.ts";

/** The input's columns, where one is at hand. */
export interface InputColumns {
  columns: readonly string[];
  /** Empty last columns, which count only once they are asked for. */
  spareColumns?: readonly string[];
}

/** The state that is shared while one mapping is bound to one input. */
export class Binder implements Diagnostics {
  readonly definition: MappingDefinition;
  /** Undefined while a mapping is only checked, and nobody has said which there are. */
  readonly adapters: Adapters | undefined;
  readonly faults = new Findings();
  readonly lint = new Findings();
  readonly columns: Columns;
  readonly names: Names;
  readonly layouts: Plan["layouts"];

  constructor(definition: MappingDefinition, input?: InputColumns, adapters?: Adapters) {
    const { header, records } = definition.input;
    const layouts = records && [...records.layouts];
    const stated = layouts ? [...new Set(layouts.flatMap(([, names]) => names))] : undefined;
    this.definition = definition;
    this.adapters = adapters;
    this.columns = new Columns(
      stated ?? input?.columns ?? (Array.isArray(header) ? header : undefined),
      input?.spareColumns,
    );
    this.layouts =
      layouts && new Map(layouts.map(([kind, names]) => [kind, names.map((name) => this.columns.matches(name)[0])]));
    this.names = new Names(this);
  }
}
