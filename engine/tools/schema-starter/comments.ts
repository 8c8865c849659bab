// Whole lines of comment in a starter.
import { comment } from "../starter/yaml-text.ts";

const WIDTH = 100;

export function commentLine(text: string): string {
  return comment(text).trimStart();
}

/** A list of any length, on as many lines as it needs. */
export function listComment(heading: string, items: readonly string[], separator = ","): string[] {
  const lines = [heading];
  for (const [at, item] of items.entries()) {
    const text = at < items.length - 1 ? item + separator : item;
    if (at > 0 && lines[lines.length - 1].length + text.length >= WIDTH) lines.push(" ");
    lines[lines.length - 1] += ` ${text}`;
  }
  return lines.map(commentLine);
}
