// Errors and warnings as people read them: where, what, and how to fix it.
import { MappingError, type MappingFault, type Place, type RowtreeError } from "./errors.ts";
import type { Warning } from "./warnings.ts";

const EXCERPT_WIDTH = 160;

/** Control characters and those that reorder text, which could rewrite what a terminal shows. */
const HARMFUL = /(?!\t)[\p{Cc}\p{Cs}\u2028-\u202E\u2066-\u2069\uFEFF\uFFFE\uFFFF]/gu;

/** The text on one line, with what a terminal would obey written as escapes. */
export function harmless(text: string): string {
  return text.replace(HARMFUL, (character) => {
    if (character === "\n") return "\\n";
    return character === "\r" ? "\\r" : `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  });
}

/** `inputName` is the file that an input error's line counts in. */
export function formatError(error: RowtreeError, inputName?: string): string {
  if (error instanceof MappingError) return error.faults.map((fault) => formatFault(fault)).join("\n");
  const file = error.uri ?? (error.kind === "input" ? inputName : undefined);
  const column = typeof error.column === "string" ? `column ${JSON.stringify(error.column)}: ` : "";
  const excerpt = error.excerpt ? shortened(error.excerpt, 0).text : undefined;
  const [head, ...list] = linesOfMessage(error);
  return lines(`${position(file, error.line)}: ${column}${head} [${error.code}]`, ...list, excerpt, error.hint);
}

export function formatFault({ code, message, hint, place }: MappingFault, severity?: "warning"): string {
  const where = place?.lineText ? `${place.uri}:${place.line}:${place.column}` : position(place?.uri);
  return lines(`${where}: ${severity ? `${severity}: ` : ""}${message} [${code}]`, ...marked(place), hint);
}

export function formatWarning({ code, count, line, message }: Warning, inputName: string): string {
  const [head, ...list] = linesOfMessage({ code, message });
  const times = count > 1 ? ` (${count} times)` : "";
  return lines(`${position(inputName, line)}: warning: ${head}${times} [${code}]`, ...list);
}

/** Broken rules are listed one to a line. In any other message, a line break is the user's, and is shown escaped. */
function linesOfMessage({ code, message }: Pick<Warning, "code" | "message">): string[] {
  return code === "RULE_BROKEN" || code === "RULE_WARNING" ? message.split("\n") : [message];
}

function position(file = "rowtree", line?: number): string {
  return line === undefined ? file : `${file}:${line}`;
}

function lines(...texts: (string | undefined)[]): string {
  return texts
    .filter((text) => text !== undefined)
    .map(harmless)
    .join("\n  ");
}

/** The line, and below it the marks under the stretch. */
function marked(place: Place | undefined): string[] {
  if (!place?.lineText) return [];
  const { text, at } = shortened(place.lineText, place.column - 1);
  if (place.length === 0) return [text];
  const under = (part: string, mark: string): string => harmless(part).replace(/[^\t]/gu, mark);
  return [text, under(text.slice(0, at), " ") + under(text.slice(at, at + place.length), "^")];
}

/** Enough of a long line to show the character at `at`, and where that then stands. */
function shortened(line: string, at: number): { text: string; at: number } {
  const start = line.length > EXCERPT_WIDTH && at > EXCERPT_WIDTH / 2 ? at - EXCERPT_WIDTH / 4 : 0;
  const before = start > 0 ? "…" : "";
  const after = line.length > start + EXCERPT_WIDTH ? "…" : "";
  return { text: before + line.slice(start, start + EXCERPT_WIDTH) + after, at: at - start + before.length };
}
