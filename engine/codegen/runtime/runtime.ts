// What generated code, and the classes that call it, share while a file is converted.

import { asBadValue, InputError } from "../../base/errors.ts";
import type { Pacer } from "../../base/event-loop.ts";
import type { Warnings } from "../../base/warnings.ts";
import type { Environment } from "../../plan/functions/entry.ts";
import type { Row } from "../../store/row.ts";
import { fileError } from "../../store/row-errors.ts";
import type { SegmentStore } from "../../store/segment-store.ts";
import type { Workspace } from "../../store/workspace.ts";

export interface Runtime {
  readonly environment: Environment;
  readonly workspace: Workspace;
  readonly segments: SegmentStore;
  readonly pacer: Pacer;
  readonly warnings: Pick<Warnings, "merge">;
  /** Present if the rows are those of this lookup, and not the input's. */
  readonly lookup?: string;
}

/** The document has been written up to its first repeat of rows. */
export const AT_FIRST_REPEAT = 1;
/** A node of a tree has been written up to its children. */
export const AT_SUBTREE = 2;
/** Undefined is the pacer's pause. */
export type Pause = typeof AT_FIRST_REPEAT | typeof AT_SUBTREE | undefined;

/**
 * Work that may take long is a generator, which pauses so that output can go to its sink and an abort can be heard.
 * Work that is sure to be short is done at once and gives undefined, since a generator for each row would cost time.
 */
export type Pending = Generator<Pause, void> | undefined;

export function inSequence(first: Pending, second: Pending): Pending {
  return first && second ? both(first, second) : (first ?? second);
}

function* both(first: NonNullable<Pending>, second: NonNullable<Pending>): NonNullable<Pending> {
  yield* first;
  yield* second;
}

/** A bad value becomes the error that names its row. What is no fault of the input is thrown on. */
export function errorAt(row: Row, thrown: unknown): InputError {
  return thrown instanceof InputError ? thrown : fileError(row, asBadValue(thrown));
}
