// What a mapping says under `errors`.
import type { IllegalCharacterPolicy } from "../base/illegal-characters.ts";

export const REJECTS_FORMATS = ["jsonl", "csv"] as const;

export type RejectsFormat = (typeof REJECTS_FORMATS)[number];

export interface ErrorSettings {
  maxRejects: { rows: number } | { percent: number };
  reject: "row" | "group" | "document";
  rejectsFormat: RejectsFormat;
  fatal: string[];
  illegalCharacters: IllegalCharacterPolicy;
}

export const DEFAULT_ERRORS: ErrorSettings = {
  maxRejects: { rows: 0 },
  reject: "row",
  rejectsFormat: "jsonl",
  fatal: [],
  illegalCharacters: "reject",
};

export function allowsRejects({ maxRejects }: ErrorSettings): boolean {
  return ("rows" in maxRejects ? maxRejects.rows : maxRejects.percent) > 0;
}
