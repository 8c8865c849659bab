// The type `json`. It works on the text, because JSON.parse would round numbers, reorder keys and hide repeated ones.
import { quoted } from "../base/errors.ts";
import { badMarkup, MAX_MARKUP_DEPTH } from "./markup.ts";
import { checkTextLength } from "./text-limit.ts";

const NUMBER_OR_WORD = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.eE])|true|false|null/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const GENERAL_HINT =
  'Write strict JSON, as in {"sizes": [38, 40.5], "new": true}. For plain text, take the field\'s type off.';

/** Parses one JSON value and writes it anew, without white space. Throws a BadValue. */
export function rewriteJson(text: string): string {
  return new JsonRewriter(text).whole();
}

/**
 * Lays out a value of the type `json` as the engine lays out its own JSON. `margin` is the line break and indentation
 * of the line on which the value starts, and `indent` is what each level adds. Throws a BadValue if it grows too long.
 */
export function indentJson(compact: string, margin: string, indent: string): string {
  if (indent === "") return compact;
  const margins = [margin];
  let result = "";
  let done = 0;
  const insertAt = (at: number, space: string): void => {
    result += compact.slice(done, at) + space;
    done = at;
    checkTextLength(result.length);
  };
  for (let at = 0; at < compact.length; at++) {
    const character = compact[at];
    if (character === '"') {
      for (at++; at < compact.length && compact[at] !== '"'; at++) if (compact[at] === "\\") at++;
    } else if (character === ":") insertAt(at + 1, " ");
    else if (character === ",") insertAt(at + 1, margins[margins.length - 1]);
    else if (character === "{" || character === "[") {
      if (compact[at + 1] === "}" || compact[at + 1] === "]") at++;
      else {
        margins.push(margins[margins.length - 1] + indent);
        insertAt(at + 1, margins[margins.length - 1]);
      }
    } else if (character === "}" || character === "]") {
      margins.pop();
      insertAt(at, margins[margins.length - 1]);
    }
  }
  return result + compact.slice(done);
}

/** Each method that reads starts at `at`, moves it on, and gives the compact text of what it read. */
class JsonRewriter {
  private readonly text: string;
  private at = 0;

  constructor(text: string) {
    this.text = text;
  }

  whole(): string {
    const value = this.value(0);
    if (this.peek() !== undefined) this.refuse("more follows the value", "Put several values into an array: [a, b].");
    return value;
  }

  private value(depth: number): string {
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === "[" || first === "{") {
      if (depth >= MAX_MARKUP_DEPTH) this.refuse(`it is nested more than ${MAX_MARKUP_DEPTH} deep`, "Flatten it.");
      return first === "[" ? `[${this.items("]", () => this.value(depth + 1))}]` : this.object(depth + 1);
    }
    return this.take(NUMBER_OR_WORD) ?? this.expected("a value");
  }

  private object(depth: number): string {
    const keys = new Set<string>();
    const members = this.items("}", () => {
      if (this.peek() !== '"') this.expected("a key in double quotes");
      const start = this.at;
      const key = this.string();
      if (keys.has(key)) this.refuse(`the key ${quoted(JSON.parse(key))} is repeated`, "Keep one of the two.", start);
      keys.add(key);
      if (this.peek() !== ":") this.expected("a colon");
      this.at++;
      return `${key}:${this.value(depth)}`;
    });
    return `{${members}}`;
  }

  /** Reads from an opening bracket to its closing one, and gives what stands between them. */
  private items(closing: string, readItem: () => string): string {
    this.at++;
    let items = this.peek() === closing ? "" : readItem();
    while (this.peek() === ",") {
      this.at++;
      items += `,${readItem()}`;
    }
    if (this.peek() !== closing) this.expected(`a comma or ${closing}`);
    this.at++;
    return items;
  }

  private string(): string {
    const { text } = this;
    const start = this.at++;
    let isPlain = true;
    while (text[this.at] !== '"') {
      if (this.at >= text.length) this.refuse("a string is never closed", GENERAL_HINT, start);
      const code = text.charCodeAt(this.at);
      if (code < 0x20) this.refuse("a string holds a line break or a control character", "Escape it, as in \\n.");
      if (code === 0x5c || code >= 0xd800) isPlain = false;
      if (code !== 0x5c) this.at++;
      else if (!this.take(ESCAPE)) this.refuse("a backslash starts no escape", "Write a backslash as \\\\.");
    }
    const written = text.slice(start, ++this.at);
    if (isPlain) return written;
    // JSON.stringify escapes all that XML cannot hold but these two, and the value may be written to XML as text.
    return JSON.stringify(JSON.parse(written)).replaceAll("\ufffe", "\\ufffe").replaceAll("\uffff", "\\uffff");
  }

  /** Passes over white space, and gives the next character. */
  private peek(): string | undefined {
    let next = this.text[this.at];
    while (next === " " || next === "\n" || next === "\r" || next === "\t") next = this.text[++this.at];
    return next;
  }

  private take(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private expected(what: string): never {
    if (this.at >= this.text.length) this.refuse(`it ends where ${what} should follow`, GENERAL_HINT);
    const found = this.text.slice(this.at, this.at + 12).toWellFormed();
    this.refuse(`${what} should stand in place of ${quoted(found)}`, GENERAL_HINT);
  }

  private refuse(cause: string, hint: string, offset = this.at): never {
    throw badMarkup("json", this.text, offset, cause, hint);
  }
}
