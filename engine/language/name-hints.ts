// Hints for a name that matches no column or field.
import { quoted } from "../base/errors.ts";

/** Where a name is used: as `${name}`, inside an expression (where text in quotes could stand too), or as a key. */
export type NameRole = "value" | "operand" | "key";

const WORD = /[\p{L}_][\p{L}\d_]*\(?/gu;

/** A hint for a name that is really a sort order, a list of names or an expression. */
export function misuseHint(name: string, role: NameRole, isKnown: (name: string) => boolean): string | undefined {
  if (role === "key") {
    const [, key, direction] = /^(.+?) +(asc|desc)(?:ending)?$/i.exec(name) ?? [];
    if (key && isKnown(key))
      return `Write ${direction.toLowerCase() === "desc" ? "-" : ""}${key}: a - in front sorts descending.`;
    const keys = name.split(",").map((each) => each.trim().replace(/^-| +(asc|desc)$/gi, ""));
    if (keys.length > 1 && keys.every(isKnown))
      return "Write several keys as a list, as in [a, b]; -b sorts descending.";
  }
  const words = name.replace(/"[^"]*"|'[^']*'/g, "").match(WORD) ?? [];
  const isExpression =
    words.length > 0 && /[-+*/(<>=?!|&]/.test(name) && words.every((word) => word.endsWith("(") || isKnown(word));
  if (!isExpression) return undefined;
  return role === "key"
    ? "A key is a name, not an expression. Compute it in a field with expr, and name that field. A total cannot be a key."
    : `An expression starts with =, as in \${=${name}}.`;
}

export function quotesHint(name: string): string {
  return `If it is text and not a name, put it in quotes: ${quoted(name)}.`;
}
