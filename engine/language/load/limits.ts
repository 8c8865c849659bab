/** All are well above real use. A mapping that exceeds one is refused before it can cost much time or memory. */
export const LIMITS = {
  fileBytes: 1024 * 1024,
  /** Of all lookup tables together, unzipped. */
  lookupBytes: 32 * 1024 * 1024,
  lookups: 100,
  /** A mapping and those that it extends. */
  files: 16,
  /** Of YAML blocks, and of elements. */
  depth: 100,
  /** Keys and values in a file, with its aliases written out. */
  nodes: 100_000,
  /** Characters in a file, with its aliases written out. */
  characters: 4 * 1024 * 1024,
  templateParts: 10_000,
  expressionLength: 10_000,
  expressionDepth: 200,
  faults: 200,
} as const;
