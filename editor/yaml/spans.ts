// Where the parts of a YAML document stand in its text.
import { isCollection, isPair, isScalar, type Pair, type ParsedNode } from "yaml";

export type ParsedPair = Pair<ParsedNode, ParsedNode | null>;

export function lineStart(text: string, offset: number): number {
  return offset === 0 ? 0 : text.lastIndexOf("\n", offset - 1) + 1;
}

/** The offset of the line break, or the end of the text. */
export function lineEnd(text: string, offset: number): number {
  const end = text.indexOf("\n", offset);
  return end < 0 ? text.length : end;
}

/** The spaces at the start of the line that has this offset. */
export function indentAt(text: string, offset: number): string {
  return /^ */.exec(text.slice(lineStart(text, offset), lineEnd(text, offset)))?.[0] ?? "";
}

export function startOf({ key }: ParsedPair): number {
  return key.range[0];
}

export function afterColon(text: string, { key }: ParsedPair): number {
  const colon = /^\s*:/.exec(text.slice(key.range[1], key.range[1] + 200));
  return key.range[1] + (colon?.[0].length ?? 0);
}

/** Whether something follows the colon. */
export function hasValue(pair: ParsedPair): pair is ParsedPair & { value: ParsedNode } {
  return pair.value !== null && !(isScalar(pair.value) && pair.value.type === "PLAIN" && pair.value.source === "");
}

/** After its last character. The library's own range of a block also takes in the comments that follow it. */
export function endOf(text: string, item: ParsedPair | ParsedNode): number {
  if (isPair(item)) return hasValue(item) ? endOf(text, item.value) : afterColon(text, item);
  if (isCollection(item) && !item.flow) return endOf(text, item.items.at(-1) as ParsedPair | ParsedNode);
  return item.range[0] + text.slice(item.range[0], item.range[1]).trimEnd().length;
}

/** The whole lines of a pair in a block, with the last one's line break. */
export function linesOf(text: string, pair: ParsedPair): [from: number, to: number] {
  return [lineStart(text, startOf(pair)), Math.min(text.length, lineEnd(text, endOf(text, pair)) + 1)];
}

/** The same with its comments: those directly above it, and those below it that are indented as its content is. */
export function linesWithComments(text: string, pair: ParsedPair): [from: number, to: number] {
  const [start, end] = linesOf(text, pair);
  const depth = indentAt(text, start).length;
  const commentDepthAt = (offset: number): number => {
    const { length } = indentAt(text, offset);
    return text[offset + length] === "#" ? length : -1;
  };
  let [from, to] = [start, end];
  while (from > 0 && commentDepthAt(lineStart(text, from - 1)) === depth) from = lineStart(text, from - 1);
  while (to < text.length && commentDepthAt(to) > depth) to = Math.min(text.length, lineEnd(text, to) + 1);
  // Comments at the very top are about the file.
  return [from === 0 ? start : from, to];
}
