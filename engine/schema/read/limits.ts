/** All are well above real use. A schema that exceeds one is refused before it can cost much time or memory. */
export const LIMITS = {
  /** Of all its files together. */
  bytes: 32 * 1024 * 1024,
  files: 1000,
  /** Of elements in a file, and of definitions that build on each other. */
  depth: 200,
  entityCharacters: 1024 * 1024,
  entityDepth: 20,
  /** In one type's content, with its group references expanded. */
  particles: 50_000,
  warnings: 50,
} as const;
