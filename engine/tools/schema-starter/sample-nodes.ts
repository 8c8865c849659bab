// The parts of an element in an example document.
import { keyOf, type Name } from "../../schema/model.ts";
import type { XmlNode } from "../../schema/read/xml.ts";

export function elementsIn(node: XmlNode): XmlNode[] {
  return node.children.filter((child) => typeof child !== "string");
}

export function textIn(node: XmlNode): string {
  return node.children
    .filter((child) => typeof child === "string")
    .join("")
    .trim();
}

export function attributesOf({ attributes, scope }: XmlNode): Map<string, { name: Name; value: string }> {
  return new Map(
    [...attributes].map(([written, value]) => {
      const [local, prefix] = written.split(":").reverse();
      const name = { namespace: prefix === undefined ? "" : (scope.get(prefix) ?? ""), local };
      return [keyOf(name), { name, value }];
    }),
  );
}
