// The only way to make generated JavaScript. Its pieces are the engine's own template literals, whole numbers and
// checked identifiers, so no text from a mapping or a file can become code.

import { compileFunction } from "node:vm";

class Code {
  /** A private field makes the type nominal: an object that only looks like this is no Code. */
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  toString(): string {
    return this.#source;
  }
}

export type { Code };

/** A list stands for its pieces, each on a line of its own. */
export function js(literals: TemplateStringsArray, ...pieces: (Code | number | readonly Code[])[]): Code {
  return new Code(
    pieces.reduce<string>((source, piece, at) => source + sourceOf(piece) + literals[at + 1], literals[0]),
  );
}

export function joinCode(pieces: readonly Code[], separator: Code): Code {
  return new Code(pieces.map(sourceOf).join(sourceOf(separator)));
}

/** In characters. */
export function sizeOf(code: Code): number {
  return sourceOf(code).length;
}

/** `stem` is a word that the engine chose, such as the name of one of its functions. */
export function identifier(stem: string, number: number): Code {
  if (!/^[a-zA-Z]+$/.test(stem)) throw new Error(`${JSON.stringify(stem)} cannot start an identifier`);
  return new Code(stem + sourceOf(number));
}

/** Gives a function that reads these constants. */
export type CompiledCode = <Compiled>(constants: readonly unknown[]) => Compiled;

/** `body` ends by returning a function. It finds all other values in its parameter `constants`. */
export function compileCode(body: Code): CompiledCode {
  return compileFunction(sourceOf(body), ["constants"], { filename: "rowtree-generated.js" }) as CompiledCode;
}

function sourceOf(piece: Code | number | readonly Code[]): string {
  if (piece instanceof Code) return piece.toString();
  if (Array.isArray(piece)) return piece.map(sourceOf).filter(Boolean).join("\n");
  if (Number.isSafeInteger(piece)) return String(piece);
  throw new Error("generated code can hold only code and whole numbers");
}
