// Finds a name from a row that repeats among the keys of one JSON object, or the attributes of one element.

import { ByteKeys } from "../../base/byte-keys.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import { textOf, type Value } from "../../values/value.ts";
import type { NameScope } from "../steps/step.ts";
import type { Frame } from "./frame.ts";
import { Group } from "./group.ts";

/** A Set is quicker to make, and ByteKeys takes less memory for each name. */
const MAX_NAMES_IN_SET = 1024;

class Names {
  readonly position: number;
  private readonly first: Set<string>;
  private later: ByteKeys | undefined;

  constructor(constants: readonly string[], position: number) {
    this.first = new Set(constants);
    this.position = position;
  }

  /** Whether the name is new. */
  add(name: string): boolean {
    if (this.first.has(name)) return false;
    if (this.first.size < MAX_NAMES_IN_SET) {
      this.first.add(name);
      return true;
    }
    this.later ??= new ByteKeys();
    const { size } = this.later;
    const bytes = Buffer.from(name);
    return this.later.add(bytes, 0, bytes.length) === size;
  }
}

/** The names in one scope. Each frame writes an object, or an element, of its own. */
export class ClaimedNames {
  private readonly scope: NameScope;
  private readonly byFrame = new WeakMap<Frame, Names>();

  constructor(scope: NameScope) {
    this.scope = scope;
  }

  claim(frame: Frame, value: Value): void {
    // A frame of rows or items serves one after another, and only its position tells them apart.
    const position = frame instanceof Group ? 0 : frame.position;
    let names = this.byFrame.get(frame);
    if (names?.position !== position) {
      names = new Names(this.scope.constants, position);
      this.byFrame.set(frame, names);
    }
    if (!names.add(textOf(value))) throw Object.assign(this.fault(textOf(value)), { fatal: true });
  }

  private fault(name: string): BadValue {
    const { what, constants } = this.scope;
    const twice =
      what === "key"
        ? `one JSON object would have the key ${quoted(name)} twice`
        : `one element would have the attribute ${quoted(name)} twice`;
    const hint = constants.includes(name)
      ? "The mapping itself writes that name there. Change the one or the other."
      : "Make the values of $name differ, or gather the rows of each name with $group.";
    return new BadValue(twice, hint, "DUPLICATE_NAME");
  }
}
