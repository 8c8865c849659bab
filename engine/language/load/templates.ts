// Parses the text values of a mapping: templates with `${}`, bare expressions, and the names of keys.
import { quoted } from "../../base/errors.ts";
import type { Expression, NameReference, Template } from "../definition.ts";
import { parseExpression, STRING_LITERAL } from "./expressions.ts";
import type { FaultCollector } from "./faults.ts";
import { LIMITS } from "./limits.ts";
import type { Scalar, Tree } from "./tree.ts";

/** Inside an expression's quotes, a `}` is text. */
const QUOTES_OR_END = new RegExp(`${STRING_LITERAL.source}|["'}]`, "gs");

/** Undefined if any part of it is faulty. */
export function parseTemplate(scalar: Scalar, faults: FaultCollector): Template | undefined {
  const { text, place } = scalar;
  const before = faults.count;
  const parts: Template["parts"] = [];
  const addConstant = (constant: string): void => {
    if (constant === "") return;
    faults.checkCharacters(constant, place);
    if (typeof parts.at(-1) === "string") parts[parts.length - 1] += constant;
    else parts.push(constant);
  };

  let at = 0;
  for (let start = text.indexOf("${"); start >= 0; start = text.indexOf("${", at)) {
    if (start > at && text[start - 1] === "$") {
      addConstant(`${text.slice(at, start)}{`);
      at = start + 2;
      continue;
    }
    if (parts.length >= LIMITS.templateParts) {
      const message = `a template may have at most ${LIMITS.templateParts} parts`;
      return faults.add("MAPPING_LIMIT", message, place, "Spread it over text()[1], text()[2] and so on.");
    }
    addConstant(text.slice(at, start));
    const end = closingBrace(text, start);
    if (end < 0) {
      const hint = "Close it with }, and each quote inside it. For a plain ${, write $${.";
      return faults.add("BAD_TEMPLATE", "this ${ is never closed", scalar.locate(start, text.length), hint);
    }
    at = end + 1;
    const inside = text.slice(start + 2, end).trim();
    const here = scalar.locate(start, at);
    if (inside === "") faults.add("BAD_TEMPLATE", "${} names nothing", here, "Write ${name} or ${=expression}.");
    else if (!inside.startsWith("="))
      parts.push({ syntax: { kind: "name", name: inside }, source: inside, place: here });
    else {
      const expression = parseExpression(inside.slice(1), here, faults);
      if (expression) parts.push(expression);
    }
  }
  addConstant(text.slice(at));
  return faults.count === before ? { parts, place } : undefined;
}

/** The index of the `}` that closes the `${` at `start`, or -1. */
function closingBrace(text: string, start: number): number {
  const inside = text.slice(start + 2).trimStart();
  if (!inside.startsWith("=")) return text.indexOf("}", start);
  QUOTES_OR_END.lastIndex = start;
  for (let match = QUOTES_OR_END.exec(text); match; match = QUOTES_OR_END.exec(text)) {
    if (match[0].length === 1) return match[0] === "}" ? match.index : -1;
  }
  return -1;
}

/** Parses `where`, `expr`, `$if` and the like. A value that is not text has been reported already, and is skipped. */
export function expressionOf(tree: Tree | undefined, faults: FaultCollector): Expression | undefined {
  return tree?.kind === "scalar" && tree.text !== "" ? parseExpression(tree.text, tree.place, faults) : undefined;
}

/** Reads one name or a list of them. A value of another shape has been reported already, and is skipped. */
export function namesOf(tree: Tree | undefined, faults: FaultCollector): NameReference[] {
  const items = tree?.kind === "list" ? tree.items : [tree];
  return items
    .filter((item) => item?.kind === "scalar")
    .map(({ text, place }) => {
      const [, sign, inside] = /^(-?)\$\{(.*)\}$/s.exec(text) ?? [];
      if (inside === undefined) return { name: text, place };
      const hint = inside.startsWith("=")
        ? "Compute it in a field with expr, and name that field."
        : `Write ${quoted(sign + inside)}.`;
      faults.add("BAD_SETTING", "a key is a plain name, without ${}", place, hint);
      return { name: inside.startsWith("=") ? text : sign + inside, place };
    });
}
