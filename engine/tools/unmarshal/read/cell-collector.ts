// Puts the document's values into the cells of the row, group or document that is open.
import { asBadValue, BadValue, InputError, quoted } from "../../../base/errors.ts";
import type { Warnings } from "../../../base/warnings.ts";
import type {
  Affixes,
  Column,
  ColumnTarget,
  ImpliedCell,
  ListScope,
  ListTarget,
  RowScope,
  Scope,
  ValuePattern,
} from "../plan/pattern.ts";
import type { InverseMapping } from "../plan/plan.ts";
import type { Cells, RecordStore, StatedTotal } from "../records.ts";
import { type InputText, tooLarge } from "./input-element.ts";

/** The items of one list so far. For `${*}` they are only counted. */
interface PartialList {
  target: ColumnTarget | undefined;
  partial: boolean;
  cell: string;
  count: number;
}

interface OpenScope {
  scope: RowScope;
  line: number;
  inner: number;
  cells: Cells;
  /** By column, what filled it. */
  filledBy: ColumnTarget[];
  totals: StatedTotal[];
  lists: Map<object, PartialList> | undefined;
}

interface OpenItem {
  scope: ListScope;
  value: InputText | undefined;
  name: string | undefined;
}

export class CellCollector {
  /** Of the node that is being read. */
  line = 1;
  private readonly inverse: InverseMapping;
  private readonly store: RecordStore;
  private readonly warnings: Warnings;
  private readonly rows: OpenScope[] = [];
  private readonly items: OpenItem[] = [];
  private top: OpenScope;
  /** The last item of `${*}` in this row, and what held it. */
  private lastOther: Column | undefined;
  private lastOtherOwner: object | undefined;

  constructor(inverse: InverseMapping, store: RecordStore, warnings: Warnings) {
    this.inverse = inverse;
    this.store = store;
    this.warnings = warnings;
    this.top = this.opened(inverse.scopes[0]);
  }

  open(scope: Scope): void {
    if (scope.kind === "list") this.items.push({ scope: scope, value: undefined, name: undefined });
    else {
      this.top.inner++;
      this.rows.push(this.top);
      this.top = this.opened(scope);
    }
  }

  close(scope: Scope): void {
    if (scope.kind === "list") {
      this.closeItem(this.items.pop() as OpenItem);
      return;
    }
    const { line, inner, cells, totals, lists } = this.top;
    for (const { target, partial, cell } of lists?.values() ?? []) {
      if (target && !(partial && cells[target.column.index])) this.put(target, cell);
    }
    this.store.add(scope.depth, [scope.index, line, inner, cells, totals]);
    this.top = this.rows.pop() ?? this.top;
  }

  imply(implied: readonly ImpliedCell[]): void {
    for (const { target, text } of implied) this.put(target, this.spelled(target, text));
  }

  /** `name` is the node's, for messages. */
  fill({ source, implied }: ValuePattern, content: InputText, name: string): void {
    if (implied.length > 0 && content.length > 0) this.imply(implied);
    if (source.kind === "computed") return;
    if (typeof content !== "string") {
      if (source.kind === "joined") this.addAll(source.list, content, source);
      else if (source.kind === "item") (this.items.at(-1) as OpenItem).value = content;
      else if (content.length > 1) throw this.secondValue(name);
      else this.fill({ source, implied: [] }, content[0] ?? "", name);
    } else if (source.kind === "constant") {
      if (content.trim() === source.text.trim() || (content === "" && implied.length > 0)) return;
      const message = `${name} does not hold the mapping's constant ${quoted(source.text)}, and no column takes its value`;
      this.warnings.add("CONSTANT_DIFFERS", message, this.line);
    } else if (source.kind === "total") this.top.totals.push([source.index, content, this.line]);
    else {
      const text = this.inner(content, source, name);
      if (source.kind === "value") this.put(source.target, this.spelled(source.target, text));
      else if (source.kind === "joined") {
        const items = source.separator ? text.split(source.separator) : text.split(/[ \t\r\n]+/).filter(Boolean);
        this.addAll(source.list, text === "" ? [] : items, source);
      } else (this.items.at(-1) as OpenItem)[source.kind === "item" ? "value" : "name"] = text;
    }
  }

  /** An item of `${*}`, by name. False if no column can have that name. `by` holds each name once; in an attribute a list is `spaced`. */
  other(name: string, content: InputText, by: object | undefined, spaced: boolean): boolean {
    const { columns } = this.inverse;
    const target = name === "" ? undefined : columns.other(name);
    if (!target) return false;
    const { column } = target;
    const isFirst = this.top.cells[column.index] === undefined;
    if (isFirst && this.lastOther) columns.follows(column, this.lastOther);
    if (!isFirst && by && by === this.lastOtherOwner && target.field?.split === undefined) throw this.secondValue(name);
    this.lastOther = column;
    this.lastOtherOwner = by;
    if (target.field?.split === undefined) this.putOther(target, content);
    else {
      this.top.cells[column.index] ??= "";
      for (const item of typeof content === "string" && spaced ? content.split(" ") : [content].flat())
        this.add(target, item, target, false);
    }
    return true;
  }

  secondValue(name: string): InputError {
    const hint = "Remove it, or let the mapping repeat it with $each, or with a field that has split.";
    const message = `${name} has a second value here, where the mapping has one`;
    return new InputError("SECOND_VALUE", message, { line: this.line, hint });
  }

  unknown(name: string, parent: string, line: number, why = "is not in the mapping"): void {
    this.warnings.add("UNKNOWN_NODE", `${quoted(name)} in ${parent} ${why}, and was left out`, line);
  }

  private opened(scope: RowScope): OpenScope {
    this.lastOther = undefined;
    return { scope, line: this.line, inner: 0, cells: [], filledBy: [], totals: [], lists: undefined };
  }

  private closeItem({ scope, value = "", name = "" }: OpenItem): void {
    const { list, hasNames, hasValues, partial } = scope;
    if (!hasValues) return;
    if (list === "*" && hasNames) {
      if (!this.other(name, value, undefined, true)) this.unknown(name, "the names of ${*}", this.line);
    } else if (list) this.add(list, value, partial && list !== "*" ? list : scope, partial);
  }

  private addAll(list: ListTarget, items: readonly string[], key: object): void {
    // The same text may stand in each item of another list.
    this.top.lists?.delete(key);
    for (const item of items) this.add(list, item, key, false);
  }

  private add(list: ListTarget, content: InputText, key: object, partial: boolean): void {
    const target = list === "*" ? undefined : list;
    this.top.lists ??= new Map();
    const items = this.top.lists.get(key) ?? { target, partial, cell: "", count: 0 };
    this.top.lists.set(key, items);
    if (!target) {
      const other = this.inverse.columns.otherAt(items.count++);
      if (other) this.putOther(other, content);
      else this.unknown(`item ${items.count}`, "${*}", this.line);
      return;
    }
    const separator = target.field?.split ?? "";
    if (typeof content !== "string" && content.length > 1) throw this.secondValue(target.column.name);
    const text = String(content);
    const item = this.spelled(target, text.trim());
    if (item === "") return;
    if (text !== text.trim() && (target.field?.type ?? "string") === "string" && !target.field?.enum) {
      const message = `an item of ${quoted(target.column.name)} has white space around it, which a list does not keep`;
      this.warnings.add("CONVERTS_DIFFERENTLY", message, this.line);
    }
    if ((item + separator).indexOf(separator) < item.length) {
      const message = `the item ${quoted(item)} holds the list's separator ${quoted(separator)}`;
      throw this.badValue(target, new BadValue(message, "Give the field a split that no item holds."));
    }
    items.cell += items.cell === "" ? item : separator + item;
    const { cellBytes } = this.inverse.definition.input.limits;
    if (items.cell.length > cellBytes) throw tooLarge("cell", cellBytes, this.line);
  }

  private putOther(target: ColumnTarget, content: InputText): void {
    if (typeof content !== "string" && content.length > 1) throw this.secondValue(target.column.name);
    this.put(target, this.spelled(target, String(content)));
  }

  private inner(text: string, { prefix, suffix, blank }: Affixes, name: string): string {
    if (text === blank || text === "") return "";
    if (prefix === "" && suffix === "") return text;
    const fits = text.length >= prefix.length + suffix.length && text.startsWith(prefix) && text.endsWith(suffix);
    if (fits) return text.slice(prefix.length, text.length - suffix.length);
    const message = `${name} holds ${quoted(text)}, which does not have the form ${quoted(`${prefix}…${suffix}`)}`;
    throw new InputError("BAD_VALUE", message, { line: this.line, hint: "Fix the value, or the mapping's template." });
  }

  private spelled(target: ColumnTarget, text: string): string {
    try {
      return text && target.spell(text);
    } catch (thrown) {
      throw this.badValue(target, asBadValue(thrown));
    }
  }

  private badValue({ column }: ColumnTarget, { code, message, hint }: BadValue): InputError {
    return new InputError(code, message, { line: this.line, column: column.name, hint });
  }

  private put(target: ColumnTarget, cell: string): void {
    const { cells, filledBy } = this.top;
    const { index } = target.column;
    const known = cells[index];
    if (known && cell !== "" && cell !== known && filledBy[index] === target) {
      const message = `the document gives it both ${quoted(known)} and ${quoted(cell)} for one row`;
      throw this.badValue(
        target,
        new BadValue(message, "Make them agree, or map each to its own column.", "SECOND_VALUE"),
      );
    }
    if (known && (cell === "" || filledBy[index].lossRank <= target.lossRank)) return;
    cells[index] = cell;
    filledBy[index] = target;
  }
}
