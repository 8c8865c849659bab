import type { MappingFault, Place } from "../base/errors.ts";

/** The faults, or the lint warnings, that are found while one plan is made and checked. Each is kept once. */
export class Findings {
  readonly list: MappingFault[] = [];
  private readonly seen = new Set<string>();

  add(code: string, message: string, place: Place | undefined, hint?: string): void {
    const identity = `${place?.line}:${message}`;
    if (!this.seen.has(identity)) this.list.push({ code, message, hint, place });
    this.seen.add(identity);
  }
}

export interface Diagnostics {
  faults: Findings;
  /** What is legal, but is likely not what was meant. */
  lint: Findings;
}
