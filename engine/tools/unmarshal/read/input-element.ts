// An element of the input, whatever its format. One that holds no rows is read whole before it is matched.
import { InputError } from "../../../base/errors.ts";
import type { InputLimits } from "../../../sources/settings.ts";
import type { ElementPattern } from "../plan/pattern.ts";

/** A text, or the items of a JSON array. */
export type InputText = string | readonly string[];

export interface InputAttribute {
  local: string;
  uri: string;
  value: InputText;
}

export interface InputElement {
  local: string;
  uri: string;
  /** In JSON, where two keys can share one XML name. */
  key?: string;
  line: number;
  attributes: readonly InputAttribute[];
  children: readonly InputElement[];
  text: InputText;
  /** It says that it has no value: with `xsi:nil`, with null, or as a JSON object with no key for its text. */
  isNil: boolean;
  /** In XML, if the mapping has a field of the type `xml`: all that it holds. */
  markup?: () => string;
  /** For a JSON object or array: only a pattern can say which of its keys are attributes, children and text. */
  shapedBy: ((pattern: ElementPattern) => InputElement) | undefined;
}

/** Takes a document as whole characters of UTF-8. */
export interface FormatReader {
  readonly line: number;
  write(bytes: Buffer): void;
  end(): void;
}

export const MAX_DEPTH = 256;
/** About what a node takes in memory. */
const NODE_BYTES = 256;

export function tooLarge(what: "cell" | "record", limit: number, line: number): InputError {
  const [code, thing] = what === "cell" ? ["CELL_TOO_LARGE", "a text"] : ["RECORD_TOO_LARGE", "one row's content"];
  const hint = `Check that the mapping repeats what the document does, or raise input.limits.${what}Bytes.`;
  return new InputError(code, `${thing} is longer than the limit of ${limit} bytes`, { line, hint });
}

/** Keeps a document from filling the memory. */
export class LimitChecker {
  private readonly limits: InputLimits;
  /** The bytes of the element that is being read whole. */
  private held = 0;
  /** The bytes given to the parser since it last reported a token. */
  private unparsedBytes = 0;

  constructor(limits: InputLimits) {
    this.limits = limits;
  }

  checkDepth(depth: number, line: number): void {
    this.unparsedBytes = 0;
    if (depth <= MAX_DEPTH) return;
    const hint = "Remove what the mapping does not need.";
    throw new InputError("TOO_DEEP", `the document is nested deeper than the limit of ${MAX_DEPTH}`, { line, hint });
  }

  checkText(length: number, line: number): void {
    this.unparsedBytes = 0;
    if (length > this.limits.cellBytes) throw tooLarge("cell", this.limits.cellBytes, line);
  }

  /** Call before a block goes to the parser, which buffers a token until it ends. An endless one is stopped here. */
  feed(bytes: number, line: number): void {
    const { unparsedBytes } = this;
    this.checkText(unparsedBytes - bytes, line);
    this.unparsedBytes = unparsedBytes + bytes;
  }

  hold(textLength: number, line: number): void {
    this.held += textLength || NODE_BYTES;
    if (this.held > this.limits.recordBytes) throw tooLarge("record", this.limits.recordBytes, line);
  }

  release(): void {
    this.held = 0;
  }
}
