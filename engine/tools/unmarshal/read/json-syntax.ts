// Checks the order of JSON's tokens. The package's own parser would build the values, and lose their lines.
import { TokenType } from "@streamparser/json";
import { InputError } from "../../../base/errors.ts";
import type { LimitChecker } from "./input-element.ts";

export interface JsonListener {
  open(kind: "object" | "array"): void;
  close(): void;
  key(key: string): void;
  text(text: string, isNull: boolean): void;
}

type Expected = "a value" | "a key" | "a colon" | "a comma" | "the end";

export class JsonSyntax {
  line = 1;
  private readonly listener: JsonListener;
  private readonly limits: LimitChecker;
  private readonly lines: boolean;
  /** The token that will end each open container. */
  private readonly closers: TokenType[] = [];
  private expected: Expected = "a value";
  private justOpened = false;
  private lineOfLastToken = 1;

  constructor(listener: JsonListener, limits: LimitChecker, lines: boolean) {
    this.listener = listener;
    this.limits = limits;
    this.lines = lines;
  }

  take(token: TokenType, value: unknown): void {
    const { closers, expected, listener, justOpened } = this;
    if (token === TokenType.SEPARATOR) {
      this.line++;
      if (this.lines && expected === "the end") this.expected = "a value";
      return;
    }
    const closer = closers.at(-1);
    this.lineOfLastToken = this.line;
    this.justOpened = false;
    if (token === closer && (expected === "a comma" || justOpened)) {
      closers.pop();
      listener.close();
      this.afterValue();
    } else if (token === TokenType.COMMA && expected === "a comma") {
      this.expected = closer === TokenType.RIGHT_BRACE ? "a key" : "a value";
    } else if (token === TokenType.COLON && expected === "a colon") this.expected = "a value";
    else if (token === TokenType.STRING && expected === "a key") {
      listener.key(this.checked(value));
      this.expected = "a colon";
    } else if (expected === "a value" && (token === TokenType.LEFT_BRACE || token === TokenType.LEFT_BRACKET)) {
      const isObject = token === TokenType.LEFT_BRACE;
      this.limits.checkDepth(closers.push(isObject ? TokenType.RIGHT_BRACE : TokenType.RIGHT_BRACKET), this.line);
      listener.open(isObject ? "object" : "array");
      this.expected = isObject ? "a key" : "a value";
      this.justOpened = true;
    } else if (expected === "a value" && token >= TokenType.TRUE) {
      listener.text(this.checked(value), value === null);
      this.afterValue();
    } else throw this.syntaxError(`${expected} should stand here`);
  }

  end(): void {
    if (this.closers.length === 0 && (this.lines || this.expected === "the end")) return;
    throw this.syntaxError("it ends too early", this.lineOfLastToken);
  }

  syntaxError(problem: string, line = this.line): InputError {
    const hint =
      this.expected === "the end" && !this.lines
        ? "If the file has a value on each line, read it as jsonl."
        : "Fix the JSON at this line, or send all of the file.";
    return new InputError("BAD_JSON", `the JSON is not well formed: ${problem}`, { line, hint });
  }

  private checked(value: unknown): string {
    const text = value === null ? "" : String(value);
    this.limits.checkText(text.length, this.line);
    if (!text.isWellFormed()) throw this.syntaxError("a string holds half of a surrogate pair");
    return text;
  }

  private afterValue(): void {
    this.expected = this.closers.length > 0 ? "a comma" : "the end";
  }
}
