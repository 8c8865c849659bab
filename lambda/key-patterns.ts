// The glob patterns of `include` and `exclude`. The construct checks them with this module too.
// Glob libraries match file paths: they treat `.`, `..`, `//` or a line break specially, and in a key those are text.

/** An escaped character, a class in brackets, `**` as a whole name, or any one character. */
const TOKEN = /\\.|\[[^\]/]+\]|(?<=^|[/{,])\*\*(?:\/|(?=[,}]|$))|./gsu;

function literal(character: string): string {
  return `\\u{${(character.codePointAt(0) ?? 0).toString(16)}}`;
}

/** From `[a-z_]` or `[!0-9]`. */
function characterClass(token: string): string {
  const negated = token.startsWith("[!") || token.startsWith("[^");
  const members = [...token.slice(negated ? 2 : 1, -1)].map((member) => (member === "-" ? member : literal(member)));
  return `(?!/)[${negated ? "^" : ""}${members.join("")}]`;
}

/** Matches keys, counted from the input prefix, in any case. It throws an error that completes "the pattern …". */
export function compileKeyPattern(pattern: string): RegExp {
  if (pattern === "") throw new Error("is empty");
  if (pattern.startsWith("/") || pattern.startsWith("s3://")) {
    throw new Error('must start after the input prefix, as "orders/**" does');
  }
  if (pattern.endsWith("/")) throw new Error('names a folder: add "**" for the files in it');
  // As in .gitignore, a pattern without a slash is about the file's name, in any folder.
  let source = pattern.includes("/") ? "" : "(?:.*/)?";
  let openBraces = 0;
  for (const [token] of pattern.matchAll(TOKEN)) {
    if (token === "{") openBraces++;
    if (token === "}") openBraces--;
    if (token === "[" || token === "\\" || openBraces < 0) {
      throw new Error(`has a stray "${token}": put a backslash before it to match that character`);
    }
    if (token === "**/") source += "(?:.*/)?";
    else if (token === "**") source += ".*";
    else if (token === "*") source += "[^/]*";
    else if (token === "?") source += "[^/]";
    else if (token === "{") source += "(?:";
    else if (token === "}") source += ")";
    else if (token === "," && openBraces > 0) source += "|";
    else if (token.startsWith("[")) source += characterClass(token);
    else source += literal(token.startsWith("\\") ? token.slice(1) : token);
  }
  if (openBraces > 0) throw new Error('has a stray "{": put a backslash before it to match that character');
  try {
    return new RegExp(`^${source}$`, "isu");
  } catch {
    throw new Error("has a range in brackets that runs backwards");
  }
}

/** What is wrong with a list of patterns, as the end of a sentence that starts with the setting's name. */
export function problemWithPatterns(setting: "include" | "exclude", patterns: unknown): string | undefined {
  if (!Array.isArray(patterns) || !patterns.every((pattern) => typeof pattern === "string")) {
    return 'must be a list of patterns, such as ["*.csv", "unload/**"]';
  }
  if (setting === "include" && patterns.length === 0) return "is empty, so nothing would be converted";
  for (const pattern of patterns) {
    try {
      if (setting === "include" && pattern.startsWith("!")) throw new Error('starts with "!": put it into exclude');
      compileKeyPattern(pattern.replace(/^!/, ""));
    } catch (error) {
      return `has the pattern ${JSON.stringify(pattern)}, which ${(error as Error).message}`;
    }
  }
  return undefined;
}

function hasCommaOutsideBraces(pattern: string): boolean {
  const shorter = pattern.replace(/\{[^{}]*\}/, "");
  return shorter === pattern ? pattern.includes(",") : hasCommaOutsideBraces(shorter);
}

export const PATTERN_LIST_SYNTAX = `one pattern, or a JSON list inside single quotes, as in '["*.csv", "unload/**"]'`;

/**
 * Reads patterns from a command line, for `problemWithPatterns` to check. Undefined for `*.csv,*.dat`, and for a list
 * whose quotes the shell has taken: as one pattern, those would match nothing.
 */
export function parsePatternList(text: string): string[] | undefined {
  if (!/^\[.*\]$/s.test(text)) return hasCommaOutsideBraces(text) ? undefined : [text];
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
