// The elements that `schema.later` names. Something else adds them after the conversion, so they are read as optional.
import { MappingError, type Place, quoted } from "../../base/errors.ts";
import { nearest } from "../../base/nearest-name.ts";
import type { Name } from "../model.ts";

export interface LaterName {
  /** As in `Signature` or `ds:Signature`. */
  text: string;
  /** That of its prefix, if the mapping declares the prefix. */
  namespace: string | undefined;
  place: Place;
}

export class LaterElements {
  private readonly names: readonly LaterName[];
  private readonly schemaPrefixes: ReadonlyMap<string, string>;
  private readonly matched = new Set<LaterName>();
  private readonly localNames = new Set<string>();

  /** `schemaPrefixes` has the schema's prefix for each namespace. */
  constructor(names: readonly LaterName[], schemaPrefixes: ReadonlyMap<string, string>) {
    this.names = names;
    this.schemaPrefixes = schemaPrefixes;
  }

  includes({ namespace, local }: Name): boolean {
    this.localNames.add(local);
    const matching = this.names.filter((later) => {
      if (later.namespace !== undefined) return later.namespace === namespace && later.text.endsWith(`:${local}`);
      return later.text === local || later.text === `${this.schemaPrefixes.get(namespace)}:${local}`;
    });
    for (const later of matching) this.matched.add(later);
    return matching.length > 0;
  }

  /** Call this once `includes` has been asked about every child element of the schema. */
  refuseUnknownNames(): void {
    const faults = this.names
      .filter((later) => !this.matched.has(later))
      .map(({ text, place }) => {
        const near = nearest(text.replace(/.*[:/]/, ""), this.localNames);
        const hint = near ? `Did you mean ${quoted(near)}?` : "Write the element's name, without a path.";
        const message = `schema.later names ${quoted(text)}, but no element of the schema has such a child`;
        return { code: "SCHEMA_MISMATCH", message, hint, place };
      });
    if (faults.length > 0) throw new MappingError(faults);
  }
}
