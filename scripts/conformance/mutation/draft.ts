// A random mapping for a schema, with a column for each value in one repeated element.

import { XML } from "../../../engine/base/namespaces.ts";
import { ANY_SIMPLE_TYPE } from "../../../engine/schema/built-in.ts";
import {
  type Element,
  type Name,
  type Particle,
  type Schema,
  type SimpleType,
  textTypeOf,
} from "../../../engine/schema/model.ts";
import type { Dice } from "../../dice.ts";
import { goodText } from "./texts.ts";

export interface Column {
  name: string;
  type: SimpleType;
  /** What a row that is not mutated holds. */
  text: string;
}

/** `constant` stands outside the rows. `blank` is in the mapping, but empty until a row is mutated. */
type Filling = "constant" | "filled" | "blank";
type Block = Record<string, unknown>;

const OPTIONAL_DEPTH = 3;

export class Draft {
  readonly columns: Column[] = [];
  readonly mapping: Block;
  private readonly prefixes = new Map([[XML, "xml"]]);
  private readonly dice: Dice;
  private siblings = 0;
  /** Within a choice, an element that is always written would rule out the other branches. */
  private choices = 0;

  /** `path` leads from the root to the element that stands for a row. */
  constructor(schema: Schema, path: readonly string[], dice: Dice) {
    const root = [...schema.elements.values()].find(({ name }) => name.local === path[0]) as Element;
    this.dice = dice;
    const document = { [this.spell(root.name)]: this.element(root, "constant", 0, path.slice(1)) };
    const declared = [...this.prefixes].slice(1).map(([uri, prefix]) => [prefix, uri]);
    this.mapping = { version: 1, namespaces: Object.fromEntries(declared), document };
  }

  private spell({ namespace, local }: Name): string {
    if (namespace === "") return local;
    if (!this.prefixes.has(namespace)) this.prefixes.set(namespace, `n${this.prefixes.size}`);
    return `${this.prefixes.get(namespace)}:${local}`;
  }

  private value(type: SimpleType, fixed: string | undefined, filling: Filling): string {
    const text = fixed ?? goodText(type, this.dice);
    if (filling === "constant") return text;
    const name = `c${this.columns.length}`;
    // Two IDs alike would break a rule that is not checked.
    const own = type.builtIn === "ID" ? `id${name}` : text;
    this.columns.push({ name, type, text: filling === "filled" ? own : "" });
    return `\${${name}}`;
  }

  private element({ type, fixed }: Element, filling: Filling, depth: number, path: readonly string[]): Block {
    const block: Block = {};
    const text = textTypeOf(type);
    for (const attribute of type.kind === "complex" ? type.attributes : []) {
      if (!attribute.required && (filling === "constant" || this.dice.below(3) > 0)) continue;
      block[`@${this.spell(attribute.name)}`] = this.value(attribute.type, attribute.fixed, filling);
    }
    if (text) block["text()"] = this.value(text, fixed, filling);
    else if (type.kind === "complex" && type.particle) this.particle(type.particle, block, filling, depth, path);
    if (type.kind === "complex" && type.mixed) block["text()"] = this.value(ANY_SIMPLE_TYPE, undefined, filling);
    if (text && filling === "filled" && this.choices === 0 && this.dice.below(6) === 0) {
      block.$empty = this.dice.pick(["keep", "nil"]);
    }
    return block;
  }

  private particle(particle: Particle, block: Block, around: Filling, depth: number, path: readonly string[]): void {
    const { dice } = this;
    const { term, min } = particle;
    const onPath = leadsTo(particle, path[0]);
    const optional = min === 0 && !onPath;
    const skips = around === "constant" || depth > OPTIONAL_DEPTH || dice.below(2 + depth * 3) > 0;
    if (term.kind === "any" || (optional && skips && !("particles" in term && around !== "constant"))) return;
    if (optional && "particles" in term && depth > OPTIONAL_DEPTH) return;
    const filling = optional && dice.below(4) === 0 ? "blank" : around;
    if (term.kind === "element") {
      const choices = [term, ...term.substitutes].filter(({ abstract }) => !abstract);
      const element = choices.find(({ name }) => name.local === path[0]) ?? dice.pick(choices);
      if (!element) return;
      const key = `${this.spell(element.name)}[${++this.siblings}]`;
      const before = this.columns.length;
      const inner =
        onPath && path.length === 1
          ? rowOf(this.element(element, "filled", 0, []))
          : this.element(element, filling, depth + 1, onPath ? path.slice(1) : []);
      // An element with no column in it would be written for every row.
      if (this.columns.length > before || (filling !== "blank" && !optional && this.choices === 0)) block[key] = inner;
    } else if (term.kind === "choice") {
      const chosen = term.particles.find((branch) => leadsTo(branch, path[0])) ?? dice.pick(term.particles);
      const rivals = skips || onPath ? 0 : 1;
      this.choices += rivals;
      for (const branch of rivals ? term.particles : [chosen]) {
        this.particle(branch, block, branch === chosen ? filling : "blank", depth, path);
      }
      this.choices -= rivals;
    } else for (const inner of term.particles) this.particle(inner, block, filling, depth, path);
  }
}

/** Empty values are left out, but the row's own element always stays. */
function rowOf(block: Block): Block {
  const omitting = (value: unknown): Block => ({
    $empty: "omit",
    ...(typeof value === "object" ? value : { $value: value }),
  });
  return { $each: "row", ...Object.fromEntries(Object.entries(block).map(([key, value]) => [key, omitting(value)])) };
}

function leadsTo({ term }: Particle, local: string | undefined): boolean {
  if (term.kind === "any") return false;
  if (term.kind !== "element") return term.particles.some((inner) => leadsTo(inner, local));
  return [term, ...term.substitutes].some(({ name }) => name.local === local);
}
