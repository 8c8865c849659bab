import { MappingError, type MappingFault, type Place } from "../../base/errors.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import { LIMITS } from "./limits.ts";

/** Collects the errors and warnings of loading a mapping, so that one run reports all of them. */
export class FaultCollector {
  readonly errors: MappingFault[] = [];
  readonly warnings: MappingFault[] = [];
  /** The fields and lookups whose definitions have a fault. Later faults that name one may only follow from that. */
  readonly faultyNames = new Set<string>();
  /** How often `add` was called. `errors` can be shorter, since it lists a fault in a block that aliases reuse once. */
  count = 0;
  private readonly seen = new Set<string>();

  /** Returns undefined, so that a function can write `return faults.add(…)` in place of its value. */
  add(code: string, message: string, place: Place | undefined, hint?: string): undefined {
    this.count++;
    this.keep(this.errors, { code, message, hint, place });
    if (this.errors.length >= LIMITS.faults) throw this.toError();
  }

  warn(code: string, message: string, place: Place | undefined, hint?: string): void {
    if (this.warnings.length < LIMITS.faults) this.keep(this.warnings, { code, message, hint, place });
  }

  /** For a fault after which nothing more can be read. */
  stop(code: string, message: string, place: Place | undefined, hint?: string): never {
    this.add(code, message, place, hint);
    throw this.toError();
  }

  /** Reports a character that XML cannot hold, in text that the mapping writes as it is. */
  checkCharacters(text: string, place: Place): void {
    const found = ILLEGAL_XML_CHARACTERS.exec(text)?.[0];
    if (found === undefined) return;
    const point = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    this.add("ILLEGAL_CHARACTER", `XML cannot hold the character U+${point}`, place, "Take it out.");
  }

  /** One error with all the faults, sorted by file and then by line. */
  toError(): MappingError {
    const uris = [...new Set(this.errors.map((fault) => fault.place?.uri))];
    return new MappingError(
      this.errors.toSorted(
        ({ place: a }, { place: b }) =>
          uris.indexOf(a?.uri) - uris.indexOf(b?.uri) || (a && b ? a.line - b.line || a.column - b.column : 0),
      ),
    );
  }

  private keep(list: MappingFault[], fault: MappingFault): void {
    const identity = JSON.stringify([fault.message, fault.place?.uri, fault.place?.line, fault.place?.column]);
    if (!this.seen.has(identity)) list.push(fault);
    this.seen.add(identity);
  }
}
