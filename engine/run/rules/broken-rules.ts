// Collects the broken rules of all the documents of one input, in bounded memory, and words them.

import { shortList } from "../../base/errors.ts";
import type { BrokenRule, RulePlace } from "../../base/report.ts";
import type { Breach } from "./document-check.ts";

/** Every rule is listed with its first place. Further places are kept within these limits. */
const MAX_PLACES_OF_RULE = 20;
const MAX_PLACES = 500;
/** A message must fit an event and an HTTP response. Rules past this length are listed by their IDs alone. */
const MAX_MESSAGE = 20_000;
const MAX_LINES_IN_MESSAGE = 5;

export class BrokenRules {
  private readonly rules = new Map<string, BrokenRule>();
  private places = 0;

  add(breaches: readonly Breach[]): void {
    for (const { id, isWarning, ...place } of breaches) {
      const severity = isWarning ? "warning" : "error";
      const rule = this.rules.get(`${severity} ${id}`) ?? { id, severity, count: 0, places: [] };
      this.rules.set(`${severity} ${id}`, rule);
      rule.count++;
      if (rule.count > 1 && (rule.places.length >= MAX_PLACES_OF_RULE || this.places >= MAX_PLACES)) continue;
      rule.places.push(place);
      this.places++;
    }
  }

  list(severity?: BrokenRule["severity"]): BrokenRule[] {
    return [...this.rules.values()].filter((rule) => severity === undefined || rule.severity === severity);
  }
}

/** Most published rules start their text with their own ID, which is not said twice. */
function idAndText(id: string, text: string): string {
  return `[${id}] ${text.startsWith(`[${id}]`) ? text.slice(id.length + 2).replace(/^[\s:-]+/, "") : text}`;
}

function whereOf({ line, mapping, path, document }: RulePlace): string {
  const parts = [line && `line ${line}`, `${mapping.uri}:${mapping.line}`, document ? `${path} in ${document}` : path];
  return parts.filter(Boolean).join(", ");
}

function describe({ id, count, places: [first, ...others] }: BrokenRule): string {
  const lines = [...new Set(others.flatMap(({ line }) => (line && line !== first.line ? [line] : [])))];
  const shown = lines.slice(0, MAX_LINES_IN_MESSAGE);
  const isPartial = shown.length < lines.length || others.length + 1 < count;
  const where =
    shown.length > 0 ? `, on line${shown.length > 1 ? "s" : ""} ${shown.join(", ")}${isPartial ? ", …" : ""}` : "";
  return `${idAndText(id, first.text)} (${whereOf(first)}${count > 1 ? `; and ${count - 1} more${where}` : ""})`;
}

/** One line for each rule, as far as there is room. */
export function linesOf(rules: readonly BrokenRule[]): string[] {
  let room = MAX_MESSAGE;
  const lines = rules.map(describe).filter((line) => {
    room -= line.length;
    return room >= 0;
  });
  const rest = rules.slice(lines.length).map(({ id }) => id);
  return rest.length > 0 ? [...lines, `Also ${shortList(rest, 1000)}`] : lines;
}

export function rulesAre(count: number): string {
  return count === 1 ? "1 rule is" : `${count} rules are`;
}
