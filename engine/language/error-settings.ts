// What a mapping says under `errors`.
import type { IllegalCharacterPolicy } from "../base/illegal-characters.ts";

export interface ErrorSettings {
  maxRejects: { rows: number } | { percent: number };
  reject: "row" | "group" | "document";
  fatal: string[];
  illegalCharacters: IllegalCharacterPolicy;
}

export const DEFAULT_ERRORS: ErrorSettings = {
  maxRejects: { rows: 0 },
  reject: "row",
  fatal: [],
  illegalCharacters: "reject",
};
