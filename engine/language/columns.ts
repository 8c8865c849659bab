// Matches the names in a mapping to the columns of an input.
import { type MappingFault, quoted, shortList } from "../base/errors.ts";
import { looseName } from "../base/loose-name.ts";
import { nearest } from "../base/nearest-name.ts";
import { misuseHint, type NameRole, quotesHint } from "./name-hints.ts";

export const COLUMN_FAULTS = ["MISSING_COLUMN", "AMBIGUOUS_COLUMN"];

const MAX_LISTED = 40;

/** Finds the input's columns by name. With no input, every name is taken to be a column. */
export class Columns {
  readonly names: string[];
  /** Whether there is an input to say which columns exist. */
  readonly hasInput: boolean;
  private readonly exact: Map<string, number>;
  /** The empty columns at the end of the header. They join `names` only when the mapping asks for one. */
  private readonly spare: string[];
  private loose: Map<string, number[]> | undefined;

  constructor(names: readonly string[] | undefined, spare: readonly string[] = []) {
    this.spare = [...spare];
    this.names = [...(names ?? [])];
    this.hasInput = names !== undefined;
    this.exact = new Map(this.names.map((name, index) => [name, index]));
  }

  /** The indexes of the columns that a name may mean: one, unless the name is missing or ambiguous. */
  matches(name: string): number[] {
    if (!this.hasInput && !this.exact.has(name)) this.exact.set(name, this.names.push(name) - 1);
    this.takeSpare(this.spare.indexOf(name) + 1);
    const exact = this.exact.get(name);
    if (exact !== undefined) return [exact];
    if (!this.loose) {
      const loose = new Map<string, number[]>();
      for (const [index, each] of this.names.entries()) {
        const key = looseName(each);
        if (loose.has(key)) loose.get(key)?.push(index);
        else loose.set(key, [index]);
      }
      this.loose = loose;
    }
    return this.loose.get(looseName(name)) ?? [];
  }

  /** The candidates for the first of the names that is present, or for a position. */
  candidates(wanted: readonly string[] | number): number[] {
    if (typeof wanted === "number") {
      if (!this.hasInput) return this.matches(`column${wanted}`);
      this.takeSpare(wanted - this.names.length);
      return wanted <= this.names.length ? [wanted - 1] : [];
    }
    return wanted.map((name) => this.matches(name)).find((found) => found.length > 0) ?? [];
  }

  /** The column's index; or the fault if there are several, or none. An `optional` one that is absent is -1. */
  find(
    wanted: readonly string[] | number,
    optional: boolean,
    fieldNames: readonly string[],
    role?: NameRole,
  ): number | MappingFault {
    const found = this.candidates(wanted);
    if (found.length === 1) return found[0];
    const name = typeof wanted === "number" ? String(wanted) : wanted.map(quoted).join(" or ");
    if (found.length > 1) {
      const message = `the name ${name} fits several columns: ${found.map((at) => quoted(this.names[at])).join(", ")}`;
      return { code: "AMBIGUOUS_COLUMN", message, hint: "Spell it exactly as the header does." };
    }
    if (optional) return -1;
    const hint =
      (typeof wanted === "number" ? undefined : this.hintFor(wanted[0], fieldNames, role)) ??
      "Add the column, correct its name in the mapping, or read it through a field with optional: true.";
    return { code: "MISSING_COLUMN", message: `there is no column ${name}`, hint };
  }

  private hintFor(name: string, fieldNames: readonly string[], role: NameRole | undefined): string | undefined {
    const misuse = role && misuseHint(name, role, (each) => fieldNames.includes(each) || this.matches(each).length > 0);
    if (misuse) return misuse;
    const near = nearest(name, [...this.names, ...fieldNames]);
    const hints = [near && `Did you mean ${quoted(near)}?`, role === "operand" && quotesHint(name)];
    return hints.filter(Boolean).join(" ") || undefined;
  }

  private takeSpare(count: number): void {
    if (count > this.spare.length) return;
    for (const name of this.spare.splice(0, count)) this.exact.set(name, this.names.push(name) - 1);
  }
}

export function listColumns(names: readonly string[]): string {
  return `the columns are ${shortList(names.map(quoted), MAX_LISTED)}`;
}
