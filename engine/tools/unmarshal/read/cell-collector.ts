// Puts the document's values into the cells of the row, group or document that is open.
import { asBadValue, BadValue, InputError, quoted } from "../../../base/errors.ts";
import type { Warnings } from "../../../base/warnings.ts";
import type { EmptyPolicy } from "../../../language/definition.ts";
import { attempt } from "../../../values/spelling.ts";
import type {
  Affixes,
  Column,
  ColumnTarget,
  FormattedDate,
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
  /** How many groups or rows it has held so far. */
  inner: number;
  cells: Cells;
  /** For each column, the name that its cell was read through. */
  filledBy: ColumnTarget[];
  totals: StatedTotal[];
  /** For a node of a tree: how many nodes stand around it. */
  treeDepth: number;
  /** For a node of a tree that has children: the record that was stored before theirs. */
  stored: { index: number; cells: Cells } | undefined;
  lists: Map<object, PartialList> | undefined;
  /** The texts so far of each date that stands in several nodes. */
  dates: Map<FormattedDate, string[]> | undefined;
}

interface OpenItem {
  scope: ListScope;
  value: InputText | undefined;
  name: string | undefined;
  /** As for `putValue`. */
  empty?: EmptyPolicy;
}

export class CellCollector {
  /** The line of the node that is being read. */
  line = 1;
  private readonly inverse: InverseMapping;
  private readonly store: RecordStore;
  private readonly warnings: Warnings;
  private readonly outerScopes: OpenScope[] = [];
  private readonly items: OpenItem[] = [];
  private current: OpenScope;
  /** The last column of `${*}` that this row gave, and the pattern that held it. */
  private lastOther: Column | undefined;
  private lastOtherOwner: object | undefined;

  constructor(inverse: InverseMapping, store: RecordStore, warnings: Warnings) {
    this.inverse = inverse;
    this.store = store;
    this.warnings = warnings;
    this.current = this.newScope(inverse.scopes[0]);
  }

  open(scope: Scope): void {
    if (scope.kind === "list") this.items.push({ scope, value: undefined, name: undefined });
    else {
      const parent = this.current;
      this.outerScopes.push(parent);
      this.current = this.newScope(scope);
      if (parent.scope === scope) this.nestUnder(parent);
      // All the rows of a tree belong to the group around it.
      this.outerScopes[this.outerScopes.length - 1 - this.current.treeDepth].inner++;
    }
  }

  /** A node's row comes before those of its children, so it is stored with the values that it has by now. */
  private nestUnder(parent: OpenScope): void {
    const { scope, line, treeDepth } = parent;
    this.current.treeDepth = treeDepth + 1;
    if (parent.stored) return;
    const cells = parent.cells.slice();
    parent.stored = { index: this.store.add(scope.depth, [scope.index, line, treeDepth, cells, []]), cells };
  }

  close(scope: Scope): void {
    if (scope.kind === "list") {
      this.closeItem(this.items.pop() as OpenItem);
      return;
    }
    const { line, inner, cells, totals, lists, dates, treeDepth, stored } = this.current;
    for (const { target } of dates?.keys() ?? []) {
      const message = `the document has only a part of ${quoted(target.column.name)} here, so it stays empty`;
      this.warnings.add("NOT_RESTORED", message, line);
    }
    for (const { target, partial, cell } of lists?.values() ?? []) {
      if (target && !(partial && cells[target.column.index])) this.put(target, cell);
    }
    if (!stored) this.store.add(scope.depth, [scope.index, line, scope.tree ? treeDepth : inner, cells, totals]);
    else if (cells.some((cell, at) => cell !== stored.cells[at])) this.store.amend(scope.depth, stored.index, cells);
    this.current = this.outerScopes.pop() ?? this.current;
  }

  putImplied(implied: readonly ImpliedCell[]): void {
    for (const { target, text } of implied) this.put(target, this.cellFor(target, text));
  }

  /** `name` is the node's, for messages. */
  fill({ source, implied, empty }: ValuePattern, content: InputText, name: string, isNil = false): void {
    if (implied.length > 0 && content.length > 0) this.putImplied(implied);
    if (source.kind === "computed") return;
    if (typeof content !== "string") {
      if (source.kind === "joined") this.addAll(source.list, content, source);
      else if (source.kind === "item") (this.items.at(-1) as OpenItem).value = content;
      else if (content.length > 1) throw this.secondValueError(name);
      else this.fill({ source, implied: [] }, content[0] ?? "", name);
    } else if (source.kind === "constant") {
      if (content.trim() === source.text.trim() || (content === "" && implied.length > 0)) return;
      const message = `${name} does not hold the mapping's constant ${quoted(source.text)}, and no column takes its value`;
      this.warnings.add("CONSTANT_DIFFERS", message, this.line);
    } else if (source.kind === "total") this.current.totals.push([source.index, content, this.line]);
    else {
      const text = this.withoutAffixes(content, source, name);
      const policy = isNil || source.prefix !== "" || source.suffix !== "" ? undefined : empty;
      if (source.kind === "item") (this.items.at(-1) as OpenItem).empty = policy;
      if (source.kind === "value") this.putValue(source.target, text, policy);
      else if (source.kind === "date") this.putDate(source.date, source.part, text);
      else if (source.kind === "joined") {
        const items = source.separator ? text.split(source.separator) : text.split(/[ \t\r\n]+/).filter(Boolean);
        this.addAll(source.list, text === "" ? [] : items, source);
      } else (this.items.at(-1) as OpenItem)[source.kind === "item" ? "value" : "name"] = text;
    }
  }

  /**
   * Takes an item of `${*}` by its name, and gives false if no column can have that name. One `owner` may hold each
   * name only once. In an attribute, a list is separated by spaces.
   */
  putOtherByName(
    name: string,
    content: InputText,
    owner: object | undefined,
    isSpaceSeparated: boolean,
    empty: EmptyPolicy | undefined,
  ): boolean {
    const { columns } = this.inverse;
    const target = name === "" ? undefined : columns.other(name);
    if (!target) return false;
    const { column } = target;
    const isFirst = this.current.cells[column.index] === undefined;
    if (isFirst && this.lastOther) columns.noteOrder(column, this.lastOther);
    if (!isFirst && owner && owner === this.lastOtherOwner && target.field?.split === undefined)
      throw this.secondValueError(name);
    this.lastOther = column;
    this.lastOtherOwner = owner;
    this.putOtherColumn(target, content, isSpaceSeparated, empty);
    return true;
  }

  /** Takes the value of an item of `${*}`, or adds to it if it is a list. */
  putOtherColumn(
    target: ColumnTarget,
    content: InputText,
    isSpaceSeparated: boolean,
    empty: EmptyPolicy | undefined,
  ): void {
    if (target.field?.split === undefined) this.putOther(target, content, empty);
    else {
      this.current.cells[target.column.index] ??= "";
      for (const item of typeof content === "string" && isSpaceSeparated ? content.split(" ") : [content].flat())
        this.add(target, item, target, false);
    }
  }

  secondValueError(name: string): InputError {
    const hint = "Remove it, or let the mapping repeat it with $each, or with a field that has split.";
    const message = `${name} has a second value here, where the mapping has one`;
    return new InputError("SECOND_VALUE", message, { line: this.line, hint });
  }

  warnUnknown(name: string, parent: string, line: number, why = "is not in the mapping"): void {
    this.warnings.add("UNKNOWN_NODE", `${quoted(name)} in ${parent} ${why}, and was left out`, line);
  }

  private newScope(scope: RowScope): OpenScope {
    this.lastOther = undefined;
    return {
      scope,
      line: this.line,
      inner: 0,
      cells: [],
      filledBy: [],
      totals: [],
      treeDepth: 0,
      stored: undefined,
      lists: undefined,
      dates: undefined,
    };
  }

  private closeItem({ scope, value = "", name = "", empty }: OpenItem): void {
    const { list, hasNames, hasValues, partial } = scope;
    if (!hasValues) return;
    if (list === "*" && hasNames) {
      if (!this.putOtherByName(name, value, undefined, true, empty))
        this.warnUnknown(name, "the names of ${*}", this.line);
    } else if (list) this.add(list, value, partial && list !== "*" ? list : scope, partial, empty);
  }

  private addAll(list: ListTarget, items: readonly string[], key: object): void {
    // Inside a repeat of another list, this list may be written several times. The last one replaces the others.
    this.current.lists?.delete(key);
    for (const item of items) this.add(list, item, key, false);
  }

  private add(list: ListTarget, content: InputText, key: object, partial: boolean, empty?: EmptyPolicy): void {
    const target = list === "*" ? undefined : list;
    this.current.lists ??= new Map();
    const items = this.current.lists.get(key) ?? { target, partial, cell: "", count: 0 };
    this.current.lists.set(key, items);
    if (!target) {
      const other = this.inverse.columns.otherAt(items.count++);
      if (other) this.putOther(other, content, empty);
      else this.warnUnknown(`item ${items.count}`, "${*}", this.line);
      return;
    }
    const separator = target.field?.split ?? "";
    if (typeof content !== "string" && content.length > 1) throw this.secondValueError(target.column.name);
    const text = String(content);
    const item = this.cellFor(target, text.trim());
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

  private putOther(target: ColumnTarget, content: InputText, empty: EmptyPolicy | undefined): void {
    if (typeof content !== "string" && content.length > 1) throw this.secondValueError(target.column.name);
    this.putValue(target, String(content), empty);
  }

  /** `empty` is the `$empty` of the text's node, or undefined if that node cannot stand for an empty text. */
  private putValue(target: ColumnTarget, text: string, empty: EmptyPolicy | undefined): void {
    this.put(target, this.cellFor(target, text));
    if (text !== "" || !target.takesEmptyText || empty === undefined) return;
    const { field, column } = target;
    // `keep` writes no value and an empty text alike, but some fields are never without a value.
    if (empty !== "keep" || field?.required || field?.default || field?.fillDown)
      this.current.cells[column.index] ??= "";
  }

  private putDate(date: FormattedDate, part: number, text: string): void {
    if (text.trim() === "") return;
    const { current } = this;
    const texts = current.dates?.get(date) ?? [];
    texts[part] = text.trim();
    if (texts.filter(Boolean).length < date.parts) {
      current.dates = (current.dates ?? new Map()).set(date, texts);
      return;
    }
    current.dates?.delete(date);
    const value = attempt(() => date.read(texts));
    if (value instanceof BadValue) throw this.badValue(date.target, value);
    this.put(date.target, this.cellFor(date.target, value));
  }

  private withoutAffixes(text: string, { prefix, suffix, blank }: Affixes, name: string): string {
    if (text === blank || text === "") return "";
    if (prefix === "" && suffix === "") return text;
    const fits = text.length >= prefix.length + suffix.length && text.startsWith(prefix) && text.endsWith(suffix);
    if (fits) return text.slice(prefix.length, text.length - suffix.length);
    const message = `${name} holds ${quoted(text)}, which does not have the form ${quoted(`${prefix}…${suffix}`)}`;
    throw new InputError("BAD_VALUE", message, { line: this.line, hint: "Fix the value, or the mapping's template." });
  }

  private cellFor(target: ColumnTarget, text: string): string {
    try {
      return text && target.spell(text);
    } catch (thrown) {
      throw this.badValue(target, asBadValue(thrown));
    }
  }

  private badValue({ column }: ColumnTarget, { code, message, hint }: BadValue): InputError {
    return new InputError(code, message, { line: this.line, column: column.name, hint });
  }

  /** Where two names read one column, the value that was changed less is kept. One name may not give two values. */
  private put(target: ColumnTarget, cell: string): void {
    if (cell === "" && this.inverse.definition.input.quotedNulls === false) return;
    const { cells, filledBy } = this.current;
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
