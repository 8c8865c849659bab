import type { Adapters } from "../../base/host.ts";
import { Columns } from "../../language/columns.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { DEFAULT_INPUT } from "../../sources/settings.ts";
import type { Diagnostics } from "../findings.ts";
import { Findings } from "../findings.ts";
import type { Level } from "../level.ts";
import type { Plan, TablePlan } from "../plan.ts";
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
  readonly faults: Findings;
  readonly lint: Findings;
  /** Present if this binds names to a lookup's columns. `main` then binds those of the input. */
  readonly joined: { lookup: string; main: Binder } | undefined;
  readonly columns: Columns;
  readonly names: Names;
  readonly layouts: Plan["layouts"];
  /** One for each lookup that has been joined. */
  readonly lookupBinders = new Map<string, Binder>();

  constructor(definition: MappingDefinition, input?: InputColumns, adapters?: Adapters, joined?: Binder["joined"]) {
    const { header, records } = definition.input;
    const layouts = records && [...records.layouts];
    const stated = layouts ? [...new Set(layouts.flatMap(([, names]) => names))] : undefined;
    this.definition = definition;
    this.adapters = adapters;
    this.joined = joined;
    this.faults = joined?.main.faults ?? new Findings();
    this.lint = joined?.main.lint ?? new Findings();
    this.columns = new Columns(
      stated ?? input?.columns ?? (Array.isArray(header) ? header : undefined),
      input?.spareColumns,
    );
    this.layouts =
      layouts && new Map(layouts.map(([kind, names]) => [kind, names.map((name) => this.columns.matches(name)[0])]));
    this.names = new Names(this);
  }

  /** The binder of the names at a level: this one, or that of a lookup. */
  at({ lookup }: Pick<Level, "lookup">): Binder {
    if (lookup === undefined || this.joined) return this;
    const known = this.lookupBinders.get(lookup);
    if (known) return known;
    // A lookup that is not declared has been reported, and takes any name so that it causes no further faults.
    const { fields = [], table } = this.definition.lookups.get(lookup) ?? {};
    const definition = { ...this.definition, fields, input: DEFAULT_INPUT };
    const binder = new Binder(definition, table && { columns: table.columns }, this.adapters, { lookup, main: this });
    this.lookupBinders.set(lookup, binder);
    for (const field of fields) binder.names.field(field);
    return binder;
  }

  /** Call it once all names are bound. */
  tablePlan(): TablePlan {
    const { definition, columns, layouts, names } = this;
    return {
      definition,
      columns: columns.names,
      layouts,
      used: [...names.used].sort((a, b) => a - b),
      fields: names.fields,
    };
  }
}
