// Holds the text of an element with simple content to its type.
import { Uses } from "../../plan/expr.ts";
import { spaced } from "../../plan/lists.ts";
import { type Content, canVanish, type Element, isNillable, type Text, textsOf } from "../../plan/tree.ts";
import type { Frame } from "../../run/scope.ts";
import { textOf } from "../../values/value.ts";
import type { Element as Declaration, SimpleType } from "../model.ts";
import { hasFacets } from "../values/quick.ts";
import type { Check, Checks } from "./checks.ts";
import type { NilTest } from "./content.ts";
import { columnOf, repeatsRows, type Site, violation } from "./site.ts";
import { ValueRule } from "./values.ts";

/** The text of one element so far. */
interface Gathered {
  text: string;
  /** Its length when the present repeat of a text began. */
  runStart: number;
  recoveries: number;
}

export type TextDeclaration = Pick<Declaration, "nillable" | "fixed" | "default">;

export function holdText(
  element: Element,
  type: SimpleType,
  declared: TextDeclaration,
  isNil: NilTest | undefined,
  site: Site,
  checks: Checks,
): void {
  const rule = new ValueRule(type, declared.fixed, site);
  const texts = textsOf(element);
  const vanishes = canVanish(element);
  const kept = !vanishes || element.attributes.some(({ value }) => value.constant === undefined);
  const whenEmpty = kept ? emptyComplaint(element, declared, rule, site) : undefined;
  for (const { value, place } of texts) rule.noteUnchecked(value, place);
  const plain = !isNil && element.children.every((child) => child.kind === "text" && !child.loop && !child.condition);
  const [first] = texts;

  if (plain && texts.every(({ value }) => value.constant !== undefined)) {
    const text = texts.map(({ value }) => value.constant).join("");
    if (text !== "") rule.checkConstant(text, first.place);
    else if (whenEmpty && !element.awaitsColumns) site.context.refuse(whenEmpty, element.place, "Give it a value.");
  } else if (plain && texts.length === 1) {
    const check = rule.check(writtenBy(first), whenEmpty);
    if (check && vanishes && whenEmpty) checks.after(element, true, check);
    else checks.before(element, check);
  } else if (
    !isNil &&
    !whenEmpty &&
    (rule.takesAnything || (declared.fixed === undefined && isItemRun(element, type)))
  ) {
    const inner = new ValueRule(type, undefined, { ...site, inList: site.inList || first.loop?.kind === "list" });
    checks.before(first, inner.check(writtenBy(first), undefined));
  } else gather(element, rule, whenEmpty, isNil, site, checks);
}

function writtenBy({ value, empty }: Text): Text["value"] {
  return spaced(value, empty === "omit");
}

function emptyComplaint(element: Element, declared: TextDeclaration, rule: ValueRule, site: Site): string | undefined {
  if (isNillable(element)) {
    const allowed = declared.nillable && declared.fixed === undefined;
    return allowed ? undefined : `the schema refuses ${site.label}: it is empty, and may not be nil (nillable)`;
  }
  // The schema gives an empty element its default.
  return declared.fixed !== undefined || declared.default !== undefined ? undefined : rule.complaint("");
}

/** A repeat that writes whole items of a list, which can be checked one by one. */
function isItemRun({ children }: Element, type: SimpleType): boolean {
  const [only] = children;
  const separated = children.length === 1 && only.kind === "text" && /^[ \t\n\r]+$/.test(only.separator);
  return separated && type.item !== undefined && !hasFacets(type);
}

/** For a text that is written in pieces. */
function gather(
  element: Element,
  rule: ValueRule,
  whenEmpty: string | undefined,
  isNil: NilTest | undefined,
  site: Site,
  checks: Checks,
): void {
  const note = checks.newNote();
  const begin: Check["run"] = (_, machine) => {
    machine.notes[note] = { text: "", runStart: 0, recoveries: machine.recoveries };
  };
  checks.before(element, { run: begin, uses: 0 });
  let fatal = false;
  const add = (node: Content, repeated: boolean): void => {
    const counts = !site.inRepeat && (repeated || repeatsRows(node));
    if (node.kind === "inline") for (const child of node.children) add(child, counts);
    if (node.kind !== "text") return;
    const value = writtenBy(node);
    fatal ||= counts || (value.uses & Uses.totalOrPosition) !== 0;
    checks.wrapAll(node, (program, write) => {
      program.call((_, { notes }) => {
        const gathered = notes[note] as Gathered;
        gathered.runStart = gathered.text.length;
      }, 0);
      write();
    });
    const run: Check["run"] = (frame, machine) => {
      if (!(fatal && machine.trial))
        append(machine.notes[note] as Gathered, node, textOf(value.evaluate(frame)), frame);
    };
    // An element's only value is written together with its tags, and has no steps of its own.
    const alone = element.children.length === 1 && element.children[0] === node && !node.loop && !node.condition;
    checks.before(alone ? element : node, { run, uses: value.uses | (counts ? Uses.outermostCount : 0) });
  };
  for (const child of element.children) add(child, false);
  const column = columnOf(element);
  fatal ||= !site.inRepeat && column === undefined;
  const end: Check["run"] = (frame, machine) => {
    const { text, recoveries } = machine.notes[note] as Gathered;
    if (machine.trial && (fatal || recoveries !== machine.recoveries)) return;
    const asNil = text === "" ? undefined : `${site.label} says xsi:nil, but holds text`;
    const message = isNil?.(frame) ? asNil : text === "" ? whenEmpty : rule.complaint(text);
    if (message !== undefined) throw violation(message, column, fatal);
  };
  checks.after(element, canVanish(element), { run: end, uses: fatal ? 0 : Uses.fallible });
}

function append(gathered: Gathered, { loop, empty, separator }: Text, piece: string, { position }: Frame): void {
  const follows = empty === "omit" ? piece !== "" && gathered.text.length > gathered.runStart : position > 1;
  gathered.text += loop && follows ? separator + piece : piece;
}
