export const FORMATS = ["xml", "json", "jsonl"] as const;
export type Format = (typeof FORMATS)[number];
