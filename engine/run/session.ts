import { Pacer } from "../base/event-loop.ts";
import type { Format } from "../base/formats.ts";
import { legalText } from "../base/illegal-characters.ts";
import { type WarningCode, Warnings } from "../base/warnings.ts";
import type { Runtime } from "../codegen/runtime/runtime.ts";
import type { ErrorSettings } from "../language/error-settings.ts";
import type { Environment, FileContext } from "../plan/functions/entry.ts";
import type { InputLayout } from "../sources/records.ts";
import { SegmentStore } from "../store/segment-store.ts";
import type { Workspace } from "../store/workspace.ts";
import type { StoredCells } from "./stored-cells.ts";

/** What generated code reads, and reports to, while one file is converted. */
export class Session implements Runtime, Environment {
  readonly context: FileContext;
  readonly workspace: Workspace;
  readonly segments: SegmentStore;
  readonly pacer: Pacer;
  readonly warnings: Warnings;
  /** Undefined where no XML is written, since JSON can hold every character. */
  readonly illegalCharacters: ErrorSettings["illegalCharacters"] | undefined;
  /** Of the input, once it is open. */
  layout: InputLayout | undefined;
  /** Only for a workbook. */
  storedCells: StoredCells | undefined;
  /** The number of the document that is being written: among those of its key, and among all of the input. */
  part = 1;
  serial = 1;
  /** The row that is being read; 0 once they are being written. */
  line = 0;

  private muted = false;

  constructor(
    errors: ErrorSettings,
    formats: readonly Format[],
    context: FileContext,
    workspace: Workspace,
    signal?: AbortSignal,
  ) {
    this.context = context;
    this.workspace = workspace;
    this.segments = new SegmentStore(workspace);
    this.pacer = new Pacer(signal);
    this.warnings = new Warnings(errors.fatal);
    this.illegalCharacters = formats.includes("xml") ? errors.illegalCharacters : undefined;
  }

  get environment(): Environment {
    return this;
  }

  /** Frees the temporary files, whatever state a failure has left them in. */
  close(): void {
    this.segments.reset();
    this.workspace.close();
  }

  warn(code: WarningCode, message: string): void {
    if (!this.muted) this.warnings.add(code, message, this.line || undefined);
  }

  /** For work that is only a trial, or is done a second time. */
  quietly<T>(work: () => T): T {
    this.muted = true;
    try {
      return work();
    } finally {
      this.muted = false;
    }
  }

  async quietlyAwait(work: () => Promise<void>): Promise<void> {
    this.muted = true;
    await work().finally(() => {
      this.muted = false;
    });
  }

  legal(text: string): string {
    const policy = this.illegalCharacters;
    return policy ? legalText(text, policy, (message) => this.warn("ILLEGAL_CHARACTER", message)) : text;
  }
}
