// How an enum with `loose: true` compares texts.
import { looseName } from "../base/loose-name.ts";

/** Ignores case, accents, spaces, points, `_` and `-`, so that `Stück`, `STUCK` and `stück.` are one text. */
export function looseChoice(text: string): string {
  return looseName(text)
    .normalize("NFD")
    .replace(/[\p{M}.]/gu, "");
}

/** A later text wins over an earlier one that looks the same, so that a mapping can correct the one that it extends. */
export function looseChoices(choices: ReadonlyMap<string, string>): Map<string, string> {
  return new Map([...choices].map(([text, value]) => [looseChoice(text), value]));
}
