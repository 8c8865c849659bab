import { MappingError, type MappingFault, type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import { ILLEGAL_XML_CHARACTERS } from "../../base/xml-names.ts";
import { LIMITS } from "./limits.ts";

/** Gathers what is wrong with a mapping, so that one run reports all of it. */
export class Faults {
  readonly errors: MappingFault[] = [];
  readonly warnings: MappingFault[] = [];
  /** Fields and lookups whose definitions are faulty. What else is said about them may be mere consequence. */
  readonly doubtful = new Set<string>();
  /** Counts repeats too: a block that an alias reuses is reported once. */
  count = 0;
  private readonly seen = new Set<string>();

  /** Gives undefined, so that a reader can return it in place of a value. */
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

  /** Reports a key that is not among `known`, and gives the one that was probably meant. */
  unknownKey(key: string, where: string, place: Place, known: readonly string[], hint?: string): string | undefined {
    const meant = nearest(key, known);
    const advice = meant ? `Did you mean ${quoted(meant)}?` : (hint ?? `The keys here are ${known.join(", ")}.`);
    this.add("UNKNOWN_KEY", `unknown key ${quoted(key)} in ${where}`, place, advice);
    return meant;
  }

  /** For text that goes into the XML as it is. */
  checkCharacters(text: string, place: Place): void {
    const found = ILLEGAL_XML_CHARACTERS.exec(text)?.[0];
    if (found === undefined) return;
    const point = found.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0");
    this.add("ILLEGAL_CHARACTER", `XML cannot hold the character U+${point}`, place, "Take it out.");
  }

  /** In the order of the lines, file by file. */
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
