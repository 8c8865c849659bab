import { BadValue } from "./errors.ts";
import { ILLEGAL_XML_CHARACTERS } from "./xml-names.ts";

export type IllegalCharacterPolicy = "reject" | "replace" | "remove";

const EVERY_ILLEGAL_CHARACTER = new RegExp(ILLEGAL_XML_CHARACTERS.source, `${ILLEGAL_XML_CHARACTERS.flags}g`);

function nameOf(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

export function illegalCharacter(code: number): BadValue {
  const hint = "Take it out, or set errors.illegalCharacters to replace or remove.";
  return new BadValue(`XML cannot hold the character ${nameOf(code)}`, hint, "ILLEGAL_CHARACTER");
}

/** Deals with the characters that XML cannot hold as `errors.illegalCharacters` says. */
export function legalText(text: string, policy: IllegalCharacterPolicy, warn: (message: string) => void): string {
  const found = ILLEGAL_XML_CHARACTERS.exec(text);
  if (!found) return text;
  const code = found[0].charCodeAt(0);
  if (policy === "reject") throw illegalCharacter(code);
  warn(
    `the character ${nameOf(code)}, which XML cannot hold, was ${policy === "remove" ? "removed" : "replaced by U+FFFD"}`,
  );
  return text.replace(EVERY_ILLEGAL_CHARACTER, policy === "remove" ? "" : "\ufffd");
}
