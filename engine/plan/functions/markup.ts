// The calls that turn a value into markup: a name, a comment, or the content of a cell of the type `xml` or `json`.

import { js } from "../../base/code.ts";
import { BadValue, quoted } from "../../base/errors.ts";
import { isUnicode, lineEndOf, repertoireOf } from "../../base/output-encoding.ts";
import { toXmlName } from "../../base/xml-names.ts";
import type { MappingDefinition } from "../../language/definition.ts";
import { indentJson } from "../../values/json-text.ts";
import { textOf, type Value } from "../../values/value.ts";
import { rewriteFragment, walkFragment } from "../../values/xml-fragment.ts";
import type { Constant } from "../expr.ts";
import type { InternalEntry } from "./entry.ts";
import { unlessEmpty } from "./entry.ts";

export const MARKUP_CALLS: Record<string, InternalEntry> = {
  /** Its arguments are a text and a prefix. */
  xmlName: {
    empty: "never",
    canFail: (_, { output }) => !isUnicode(output.encoding),
    code({ args: [value, prefix] }, writer) {
      const checkName = nameCheckOf(writer.definition);
      // An element's name is needed twice in a row, for its two tags.
      let last = { text: "", name: `${(prefix as Constant).text}_` };
      const nameOf = (written: Value): string => {
        const text = textOf(written);
        if (text === last.text) return last.name;
        const name = (prefix as Constant).text + toXmlName(text);
        checkName?.(name);
        last = { text, name };
        return name;
      };
      return js`${writer.fallible(nameOf, "xmlName")}(${writer.value(value)})`;
    },
  },

  /** The line of the row at `depth`, for tracing a node to its row. */
  inputLine: {
    empty: "never",
    code: ({ depth }, writer) => js`String(${writer.frame(depth)}.row.line)`,
  },

  /** A comment has no escapes, and can hold neither `--` nor a last `-`. As in XSLT, a space follows such a hyphen. */
  commentText: {
    empty: "ifFirstIs",
    code({ args }, writer) {
      const lineEnd = lineEndOf(writer.definition.output);
      const spell = (value: Value): string =>
        textOf(value)
          .replace(/-(?=-|$)/g, "- ")
          .replace(/\r\n?|\n/g, lineEnd);
      return unlessEmpty(args[0], writer, writer.constant(spell, "commentText"));
    },
  },

  /** A value of the type `xml`, in the spelling that `output` asks for. */
  fragment: {
    empty: "ifFirstIs",
    canFail: (_, { output }) => !isUnicode(output.encoding),
    code({ args }, writer) {
      const { namespaces, output } = writer.definition;
      const checkName = nameCheckOf(writer.definition);
      const spell = (value: Value): string => {
        const text = textOf(value);
        if (checkName) {
          walkFragment(text, namespaces, {
            open: ({ name, attributes }) => checkName([name, ...Object.keys(attributes)].join(" ")),
          });
        }
        const spelled = output.emptyElements === "pair" ? rewriteFragment(text, namespaces, true) : text;
        return output.lineEnd === "lf" ? spelled : spelled.replaceAll("\n", lineEndOf(output));
      };
      return unlessEmpty(args[0], writer, writer.fallible(spell, "fragment"));
    },
  },

  /** Its arguments are a value of the type `json`, the margin of the line on which it starts, and one indentation. */
  indentedJson: {
    empty: "ifFirstIs",
    code({ args: [value, ...layout] }, writer) {
      const [margin, indent] = layout.map((arg) => (arg as Constant).text);
      const spell = (json: Value): string => indentJson(textOf(json), margin, indent);
      return unlessEmpty(value, writer, writer.fallible(spell, "indentedJson"));
    },
  },
};

/** In text, a character that the encoding lacks becomes a reference. A name cannot hold one. */
function nameCheckOf({ output: { encoding } }: MappingDefinition): ((name: string) => void) | undefined {
  const canEncode = repertoireOf(encoding);
  if (!canEncode) return undefined;
  return (name) => {
    const lacking = [...name].find((character) => !canEncode(character));
    if (lacking === undefined) return;
    const message = `${encoding} has no ${quoted(lacking)}, which stands in the name ${quoted(name)}`;
    throw new BadValue(message, "Change the name, or set output.encoding to UTF-8.");
  };
}
