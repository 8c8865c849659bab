// The productions of XML 1.0, fifth edition, less the colon.
const NAME_START =
  "A-Z_a-z\\xC0-\\xD6\\xD8-\\xF6\\xF8-\\u02FF\\u0370-\\u037D\\u037F-\\u1FFF\\u200C-\\u200D\\u2070-\\u218F" +
  "\\u2C00-\\u2FEF\\u3001-\\uD7FF\\uF900-\\uFDCF\\uFDF0-\\uFFFD\\u{10000}-\\u{EFFFF}";
const NAME_PART = `\\u0300-\\u036F${NAME_START}\\-.0-9\\xB7\\u203F-\\u2040`;

const NAME = new RegExp(`^[${NAME_START}][${NAME_PART}]*$`, "u");
const NOT_IN_A_NAME = new RegExp(`[^${NAME_PART}]`, "gu");

/** Matches a character that XML 1.0 cannot hold, even as a reference. Half a surrogate pair is one. */
export const ILLEGAL_XML_CHARACTERS = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/u;

/** Whether it can name an element or an attribute, without a prefix. */
export function isXmlName(name: string): boolean {
  return NAME.test(name);
}

/** Turns columns' names into XML names, no two alike. */
export class XmlNames {
  private readonly taken: Set<string>;
  /** For each name that has clashed, the number to try next. Starting from 2 each time would take quadratic time. */
  private readonly nextNumbers = new Map<string, number>();

  constructor(taken: Iterable<string> = []) {
    this.taken = new Set(taken);
  }

  has(name: string): boolean {
    return this.taken.has(name);
  }

  reserve(name: string): void {
    this.taken.add(name);
  }

  uniqueFor(text: string): string {
    const base = toXmlName(text);
    let name = base;
    for (let number = this.nextNumbers.get(base) ?? 2; this.taken.has(name); number++) {
      name = `${base}_${number}`;
      this.nextNumbers.set(base, number + 1);
    }
    this.taken.add(name);
    return name;
  }
}

export function toXmlName(text: string): string {
  const cleaned = text.replace(NOT_IN_A_NAME, "_");
  return isXmlName(cleaned) && cleaned !== "xmlns" ? cleaned : `_${cleaned}`;
}

/** With its colon; "" for a name that has none. */
export function prefixOf(name: string): string {
  return name.slice(0, name.indexOf(":") + 1);
}
