// Splits JSON into tokens, and checks their order. The package's own parser would build the values, and lose their lines.
import { Tokenizer, TokenizerError, TokenType } from "@streamparser/json";
import { InputError } from "../../../base/errors.ts";
import type { FormatReader, LimitChecker } from "./input-element.ts";

export interface JsonListener {
  open(kind: "object" | "array"): void;
  close(): void;
  key(key: string): void;
  text(text: string, isNull: boolean, isString: boolean): void;
}

type Expected = "a value" | "a key" | "a colon" | "a comma" | "the end";

/** Keeps a number's digits, which a double could lose. */
class ExactTokenizer extends Tokenizer {
  constructor() {
    super({ separator: "\n" });
    // Its own decoder would drop a U+FEFF inside a string, taking it for a byte-order mark.
    Reflect.get(this, "bufferedString").decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  }

  protected override parseNumber(digits: string): number {
    // The package only passes the result on to `onToken`, so a string can stand in for the number.
    return digits as unknown as number;
  }
}

export class JsonSyntax implements FormatReader {
  line = 1;
  private readonly tokenizer = new ExactTokenizer();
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
    this.tokenizer.onToken = ({ token, value }) => this.take(token, value);
    this.tokenizer.onError = (error) => {
      throw error instanceof TokenizerError
        ? this.syntaxError(error.message.replace(/ (at position|in state|\(state).*/s, ""))
        : error;
    };
  }

  write(bytes: Buffer): void {
    this.limits.feed(bytes.length, this.line);
    this.tokenizer.write(bytes);
  }

  private take(token: TokenType, value: unknown): void {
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
      listener.text(this.checked(value), value === null, token === TokenType.STRING);
      this.afterValue();
    } else throw this.syntaxError(`${expected} should stand here`);
  }

  end(): void {
    this.tokenizer.end();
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
