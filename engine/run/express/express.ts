// The fast path. Where a plan is plain enough, the kernel writes rows straight from the scanner's memory.
// It only ever writes what the machine would. Whatever could warn, fail or overflow it leaves to the machine.
import type { Kernel, Tenant } from "../../kernel/kernel.ts";
import * as K from "../../kernel/layout.ts";
import { Uses } from "../../mapping/compile/expr.ts";
import type { FieldStep } from "../../mapping/compile/names.ts";
import type { Plan } from "../../mapping/compile/plan.ts";
import type { RecordBatch } from "../../read/records.ts";
import { asBadValue } from "../faults.ts";
import type { Session } from "../session.ts";
import { type Image, imageOf } from "./image.ts";
import { storeValue } from "./values.ts";

/** Its value follows from its cell's text alone. */
function isPure({ column, fillDown, adapted, reader: { type } }: FieldStep): boolean {
  return column >= 0 && !fillDown && !adapted && !type.list && type.scalar !== "double";
}

/** Two values of these types are equal only if they are spelled alike. */
const KEY_TYPES = ["string", "integer", "boolean"];

function isPlainEnough({ definition, fields, where, layouts, totals, programs, outermost: [loop] }: Plan): boolean {
  return (
    !where &&
    !layouts &&
    !loop.pick &&
    !loop.starts &&
    totals.length === 0 &&
    definition.input.nulls.length === 0 &&
    fields.every(isPure) &&
    loop.keys.every(({ column, index }) => column >= 0 || KEY_TYPES.includes(fields[index].reader.type.scalar)) &&
    !programs.some(({ steps }) => steps.some(({ uses }) => uses & Uses.documentWatch))
  );
}

interface Written {
  end: number;
  chunks: Buffer[];
}

/** The ranges of a file share one, and with it what the kernel remembers. */
const byPlan = new WeakMap<Plan, Express | undefined>();

export class Express implements Tenant {
  readonly name = Symbol();
  private readonly plan: Plan;
  private readonly session: Session;
  private readonly image: Image;
  private home: { kernel: Kernel; view: DataView } | undefined;

  static of(plan: Plan, session: Session): Express | undefined {
    if (!byPlan.has(plan)) {
      const image = isPlainEnough(plan) ? imageOf(plan) : undefined;
      byPlan.set(plan, image && new Express(plan, session, image));
    }
    return byPlan.get(plan);
  }

  private constructor(plan: Plan, session: Session, image: Image) {
    this.plan = plan;
    this.session = session;
    this.image = image;
  }

  /** The first record from `from` on at which `write` could start; the batch's count if there is none. */
  nextStart({ kernel, count }: RecordBatch, from: number): number {
    if (!kernel?.loops || from >= count) return count;
    const { loops } = kernel;
    this.moveInto(kernel);
    return this.plan.outermost[0].kind === "row" ? from : this.session.quietly(() => loops.nextGroupStart(from, count));
  }

  /**
   * Gives the first record that it did not write, and the bytes of each format, which are valid until the next call.
   * They go on from outputs that end in `lastBytes`.
   */
  write({ kernel, count, endsRange = false }: RecordBatch, from: number, lastBytes: readonly number[]): Written {
    if (!kernel?.loops) return { end: from, chunks: [] };
    const { loops, memory, registers } = kernel;
    const share = Math.floor(K.OUTPUT_LENGTH / lastBytes.length);
    const startOf = (format: number): number => K.OUTPUT + format * share + 1;
    this.moveInto(kernel);
    for (let format = 0; format < lastBytes.length; format++) {
      memory[startOf(format) - 1] = lastBytes[format];
      registers[K.OUTPUT_ENDS + format] = startOf(format);
      registers[K.OUTPUT_LIMITS + format] = startOf(format) + share - this.image.longestOp;
    }
    const end = this.session.quietly(() => loops.writeUnits(from, count, endsRange));
    return {
      end,
      chunks: lastBytes.map((_, format) => memory.subarray(startOf(format), registers[K.OUTPUT_ENDS + format])),
    };
  }

  readField(field: number, start: number, length: number, target: number): boolean {
    const { session, home } = this;
    if (!home) return false;
    const { unheard } = session;
    try {
      const value = this.plan.fields[field].reader.read(home.kernel.text, start, start + length);
      return session.unheard === unheard && storeValue(value, home.kernel.memory, home.view, target);
    } catch (thrown) {
      return !asBadValue(thrown);
    }
  }

  private moveInto(kernel: Kernel): void {
    if (this.home?.kernel === kernel) return;
    const { memory, registers } = kernel;
    this.home = { kernel, view: new DataView(memory.buffer) };
    if (!kernel.admit(this)) return;
    memory.set(this.image.bytes, K.IMAGE);
    registers.set(this.image.registers, K.WIDTH);
  }
}
