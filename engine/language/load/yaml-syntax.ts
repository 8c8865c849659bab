// Parses YAML, and so JSON. A line that only lacks quotes is reported and repaired, so that the rest can be checked.
import { type Document, Lexer, parseDocument, visit, type YAMLError } from "yaml";
import type { Place } from "../../base/errors.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import { quotedVariants } from "./quoting.ts";

/** A shorter text parses quickly whatever it holds. */
const PRECHECK_FROM_LENGTH = 20_000;

/** A file's text, which turns offsets into lines and columns. */
export class SourceText {
  readonly uri: string;
  readonly text: string;
  readonly lines: string[];
  private readonly starts: number[] = [];
  /** The original text of each repaired line, so that messages show what the user typed. */
  private readonly typed: ReadonlyMap<number, string>;

  constructor(uri: string, text: string, typed: ReadonlyMap<number, string> = new Map()) {
    this.uri = uri;
    this.text = text;
    this.typed = typed;
    this.lines = text.split("\n");
    let start = 0;
    for (const line of this.lines) {
      this.starts.push(start);
      start += line.length + 1;
    }
  }

  /** The index of the line that holds this offset, from 0. */
  lineAt(offset: number): number {
    let low = 0;
    for (let high = this.starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  restOfLine(offset: number): string {
    const index = this.lineAt(offset);
    return this.lines[index].slice(offset - this.starts[index]);
  }

  place(start: number, end: number): Place {
    const index = this.lineAt(start);
    const lineText = this.typed.get(index) ?? this.lines[index];
    const marked = this.lines[index].slice(start - this.starts[index], end - this.starts[index]);
    const at = this.typed.has(index)
      ? lineText.indexOf(marked.replace(/^["']|["']$/g, ""))
      : start - this.starts[index];
    const length = Math.min(marked.length, lineText.length - at);
    return { uri: this.uri, line: index + 1, column: Math.max(at, 0) + 1, length, lineText };
  }

  withLine(index: number, line: string): SourceText {
    const typed = new Map(this.typed).set(index, this.lines[index]);
    return new SourceText(this.uri, this.lines.with(index, line).join("\n"), typed);
  }
}

interface ParsedYaml {
  source: SourceText;
  document: Document.Parsed;
  problems: YAMLError[];
}

export function parseYaml(uri: string, text: string, faults: FaultCollector): ParsedYaml {
  const source = new SourceText(uri, text.replace(/\r\n?/g, "\n"));
  if (text.length > PRECHECK_FROM_LENGTH) precheckLimits(source, faults);
  let parsed = parse(source);
  // Each repaired line costs a few parses, so fewer are tried in a large file.
  for (let left = Math.min(100, LIMITS.fileBytes / 4 / text.length); parsed.problems.length > 0; left--) {
    parsed = (left >= 1 ? repairFirstProblem(parsed, faults) : undefined) ?? stopAtFirstProblem(parsed, faults);
  }
  return parsed;
}

/** The parser takes seconds over a megabyte of brackets or commas. Its lexer can count them much sooner. */
function precheckLimits(source: SourceText, faults: FaultCollector): void {
  let depth = 0;
  let separators = 0;
  let offset = 0;
  for (const token of new Lexer().lex(source.text)) {
    if (source.text.startsWith(token, offset)) offset += token.length;
    if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    else if (token.length === 1 && ",:-?".includes(token)) separators++;
    if (depth > LIMITS.depth * 2) stopTooDeep(source.place(offset - 1, offset), faults);
    if (separators > LIMITS.nodes) stopTooLarge(source.place(offset - 1, offset), faults);
  }
}

export function stopTooLarge(place: Place, faults: FaultCollector): never {
  const message = `with its aliases written out, the mapping has more than ${LIMITS.nodes} keys and values, or ${LIMITS.characters} characters`;
  return faults.stop("MAPPING_LIMIT", message, place, "Make it smaller. A long table belongs in lookups.");
}

export function stopTooDeep(place: Place, faults: FaultCollector): never {
  const message = `the mapping is nested more than ${LIMITS.depth} levels deep`;
  return faults.stop("MAPPING_LIMIT", message, place, "Use fewer levels.");
}

function parse(source: SourceText): ParsedYaml {
  const document = parseDocument(source.text, { schema: "failsafe", uniqueKeys: false, prettyErrors: false });
  const tags = document.warnings.filter((warning) => warning.code === "TAG_RESOLVE_FAILED");
  return { source, document, problems: [...document.errors, ...tags].sort((a, b) => a.pos[0] - b.pos[0]) };
}

function repairFirstProblem({ source, problems }: ParsedYaml, faults: FaultCollector): ParsedYaml | undefined {
  const index = source.lineAt(problems[0].pos[0]);
  const line = source.lines[index];
  for (const variant of quotedVariants(line, source.text.trimStart().startsWith("{"))) {
    const next = parse(source.withLine(index, variant));
    if (next.problems.length > 0 && next.source.lineAt(next.problems[0].pos[0]) <= index) continue;
    let start = 0;
    while (line[start] === variant[start]) start++;
    let end = line.trimEnd().length;
    for (let other = variant.length; end > start + 1 && line[end - 1] === variant[other - 1]; other--) end--;
    const place = { uri: source.uri, line: index + 1, column: start + 1, length: end - start, lineText: line };
    faults.add("NEEDS_QUOTES", "YAML needs quotes around this text", place, `Write: ${variant.trim()}`);
    return next;
  }
  return undefined;
}

const HINTS: Partial<Record<YAMLError["code"], string>> = {
  TAB_AS_INDENT: "Indent with spaces.",
  BAD_INDENT: "Give the keys of one block the same indent, and close each bracket.",
  BAD_DQ_ESCAPE: "Use single quotes, in which a backslash is plain text.",
  MULTIPLE_DOCS: "Keep one mapping in a file, and take out the --- line.",
  TAG_RESOLVE_FAILED: "Put quotes around text that starts with !.",
};

/** Only the first error is reported, because the parser's later ones mostly follow from it. */
function stopAtFirstProblem({ source, document, problems }: ParsedYaml, faults: FaultCollector): never {
  const { code, message, pos } = problems[0];
  const place = source.place(...pos);
  if (problems.some((problem) => problem.code === "RESOURCE_EXHAUSTION")) stopTooDeep(place, faults);
  if (/^Missing closing .quote/.test(message)) {
    // The parser points to where it gave up, which can be far from the quote.
    visit(document, {
      Scalar(_, { range }) {
        if (range?.[1] !== pos[0]) return;
        const hint = `Close it. A quote that is text stands in the other kind: "'" or '"'.`;
        faults.stop("BAD_SYNTAX", "this quote is never closed", source.place(range[0], range[0] + 1), hint);
      },
    });
  }
  const reason = code === "MULTIPLE_DOCS" ? "the file holds several documents" : message.slice(0, 200);
  const hint = HINTS[code] ?? "Check the indents, colons, commas and quotes on this line and the one above.";
  return faults.stop("BAD_SYNTAX", `this is not valid YAML or JSON: ${reason}`, place, hint);
}
