// Reads a date back from what `format()` wrote, where no node holds the date itself.
import { BadValue, quoted } from "../../../base/errors.ts";
import { constantText } from "../../../plan/functions/entry.ts";
import { dateNames } from "../../../values/date-names.ts";
import { compileDateParser } from "../../../values/date-parser.ts";
import { hasLetter, OFFSET_LETTERS, type PatternToken, parseDatePattern } from "../../../values/date-pattern.ts";
import { Moment, type MomentKind } from "../../../values/moment.ts";
import { attempt } from "../../../values/spelling.ts";
import { groupBy } from "../../group-by.ts";
import type { ComputedValue } from "./builder.ts";
import type { ColumnTable } from "./columns.ts";
import type { Affixes, Column, ColumnTarget, FormattedDate, Loss } from "./pattern.ts";
import { onlyVariable, targetOf } from "./sources.ts";

/** A node whose value is one call of `format()` on a field, alone or between constants. */
interface FormatNode {
  computed: ComputedValue;
  affixes: Affixes;
  target: ColumnTarget;
  kind: MomentKind;
  pattern: string;
}

/** Joins the patterns of several nodes into one, and their texts likewise. No pattern is likely to hold it. */
const JOINT = "\u241f";

/** Gives each node that can be read a source. Returns the other values, which stay computed. */
export function readFormattedDates(
  values: readonly ComputedValue[],
  columns: ColumnTable,
  losses: Loss[],
): { unread: ComputedValue[]; targets: ColumnTarget[] } {
  const nodes = values.flatMap((computed) => formatNodeOf(computed, columns) ?? []);
  const wanted = nodes.filter(({ target }) => !target.column.restored);
  const targets: ColumnTarget[] = [];
  const unreadable = new Map<Column, FormatNode[]>();
  for (const same of groupBy(
    wanted,
    ({ computed, target }) => `${computed.scope.index} ${target.field?.name}`,
  ).values()) {
    const [{ target, kind }] = same;
    const patterns = [...new Set(same.map(({ pattern }) => pattern))];
    const complete = patterns.filter((pattern) => !obstacleOf(pattern, kind));
    // The date may stand in one node and the time in another.
    const choices = complete.length > 0 ? complete.map((pattern) => [pattern]) : [patterns];
    for (const parts of choices) {
      if (obstacleOf(parts.join(JOINT), kind)) {
        unreadable.set(target.column, same);
        continue;
      }
      const date = formattedDate(parts, kind, target);
      targets.push(date.target);
      for (const { computed, affixes, pattern } of same.filter((node) => parts.includes(node.pattern))) {
        computed.pattern.source = { ...affixes, kind: "date", date, part: parts.indexOf(pattern) };
        computed.scope.written.add(target.column);
        target.column.restored = true;
      }
    }
  }
  const explained = new Set<ComputedValue>();
  for (const { computed, pattern, kind, target } of [...unreadable.values()].flat()) {
    if (target.column.restored) continue;
    const message = `the pattern ${quoted(pattern)} cannot be read back, because it ${obstacleOf(pattern, kind)}`;
    losses.push({ code: "NOT_CHECKED", message, place: computed.place, serious: false });
    explained.add(computed);
  }
  return {
    unread: values.filter((value) => value.pattern.source.kind === "computed" && !explained.has(value)),
    targets,
  };
}

function formatNodeOf(computed: ComputedValue, columns: ColumnTable): FormatNode | undefined {
  const { only, affixes } = onlyVariable([computed.node.value]) ?? {};
  if (!affixes || only?.kind !== "call" || only.name !== "format") return undefined;
  const [date, pattern] = only.args;
  const target = targetOf(date, columns);
  const kind = date.type.scalar as MomentKind;
  return target && { computed, affixes, target, kind, pattern: constantText(pattern, "a date pattern") };
}

/** Why a text in this pattern does not give a value of this kind. */
function obstacleOf(pattern: string, kind: MomentKind): string | undefined {
  const parser = attempt(() => compileDateParser(pattern, kind, dateNames(undefined)));
  if (parser instanceof BadValue) return parser.message.replace(`the date pattern ${quoted(pattern)} `, "");
  const tokens = parseDatePattern(pattern);
  if (kind !== "time" && !hasLetter(tokens, "dD")) return "has no day";
  if (kind !== "date" && !hasLetter(tokens, "HhKk")) return "has no time of day";
  return hasAmbiguousDigits(tokens) ? "runs numbers of varying length together" : undefined;
}

/** In `yMd`, 2026111 may be 11 January or 1 November. One such number in a run is known from the run's length. */
function hasAmbiguousDigits(tokens: readonly PatternToken[]): boolean {
  let varying = 0;
  for (const token of tokens) {
    if (typeof token === "string" || !/[ydDHhKkmsSM]/.test(token.letter) || (token.letter === "M" && token.width > 2))
      varying = 0;
    else if (!/[yS]/.test(token.letter) && token.width < (token.letter === "D" ? 3 : 2) && ++varying > 1) return true;
  }
  return false;
}

function formattedDate(parts: readonly string[], kind: MomentKind, target: ColumnTarget): FormattedDate {
  const pattern = parts.join(JOINT);
  const parse = compileDateParser(pattern, kind, dateNames(undefined));
  const { certain, possible } = lackingParts(parseDatePattern(pattern), kind, target);
  const lacking = [...certain, ...possible];
  const what = new Intl.ListFormat("en-GB").format(lacking);
  const message = `${quoted(target.column.name)} comes back without its ${what}, which format() does not write`;
  return {
    parts: parts.length,
    target: {
      ...target,
      lossRank: 2 + lacking.length,
      loss: lacking.length > 0 ? { message, serious: certain.length > 0 } : undefined,
    },
    read(texts) {
      const moment = parse(texts.join(JOINT));
      if (moment instanceof Moment) return String(moment);
      const problem = moment === undefined ? "does not have" : `is no ${kind}, because ${moment}. It should have`;
      const message = `${quoted(texts.join(" "))} ${problem} the pattern ${quoted(parts.join(" "))}`;
      throw new BadValue(message, "Fix the value, or the pattern in format().");
    },
  };
}

/** What the field's cells hold and the pattern does not. Few cells have the `possible` parts, unless its format says so. */
function lackingParts(
  written: readonly PatternToken[],
  kind: MomentKind,
  { field }: ColumnTarget,
): { certain: string[]; possible: string[] } {
  // Formats such as epochSeconds are no patterns, and can hold anything.
  const parsed = field?.format?.map((format) => attempt(() => parseDatePattern(format)));
  const read = parsed?.every((tokens) => !(tokens instanceof BadValue))
    ? (parsed as PatternToken[][]).flat()
    : undefined;
  const hasShortYear = (tokens: readonly PatternToken[]): boolean[] =>
    tokens.flatMap((token) => (typeof token !== "string" && token.letter === "y" ? [token.width === 2] : []));
  const certain = hasShortYear(written)[0] && !(read && hasShortYear(read).every(Boolean)) ? ["century"] : [];
  const possible: string[] = [];
  const times = { m: "minutes", s: "seconds", S: "fraction of a second" };
  for (const [letters, name] of Object.entries({ ...(kind === "date" ? {} : times), [OFFSET_LETTERS]: "offset" })) {
    if (hasLetter(written, letters)) continue;
    if (read ? hasLetter(read, letters) : letters === "m" || letters === "s") certain.push(name);
    else if (!read && kind !== "date") possible.push(name);
  }
  return { certain, possible };
}
