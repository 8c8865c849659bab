// What functions are generated with, and how large they may grow.
//
// The time and memory that V8 takes to optimize a function grow much faster than its size, and they add up over all
// functions. So a function that is full leaves each further statement to a subroutine, and subroutines with the same
// source are closures of one compiled function. A thousand integer columns then need no more code than fifty.

import type { CompiledCode } from "../base/code.ts";
import type { MappingDefinition } from "../language/definition.ts";
import type { Environment } from "../plan/functions/entry.ts";

/** In characters of source. A function starts no further statement once it has this size. */
export const FULL_FUNCTION_SIZE = 16_000;

/** What all the functions of one plan are generated with. */
export interface CodeContext {
  definition: MappingDefinition;
  environment: Environment;
  /** Hears the source of each function that is compiled. */
  onSource?(source: string): void;
  /** By their source, the compiled functions that may be shared. */
  shared: Map<string, CompiledCode>;
  /** Whether the functions that are being generated are such. Others are not, since V8 folds their constants. */
  shares: boolean;
}

/** The context of a subroutine, and of the repeats that stand in one. */
export function sharing(context: CodeContext): CodeContext {
  return { ...context, shares: true };
}
