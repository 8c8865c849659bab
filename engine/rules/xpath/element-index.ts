// Finds the elements of a name at once. Rules start with `//name` hundreds of times, and each would walk the document.

import type { Document, Element, Node } from "slimdom";

/** By `{namespace}name`, in document order. */
const indexes = new WeakMap<Document, Map<string, Element[]>>();

function indexOf(document: Document): Map<string, Element[]> {
  const index = new Map<string, Element[]>();
  const pending = [...document.children];
  for (let element = pending.pop(); element; element = pending.pop()) {
    const key = `{${element.namespaceURI ?? ""}}${element.localName}`;
    const alike = index.get(key) ?? [];
    if (alike.push(element) === 1) index.set(key, alike);
    for (let child = element.lastElementChild; child; child = child.previousElementSibling) pending.push(child);
  }
  indexes.set(document, index);
  return index;
}

export function elementsNamed(document: Document, key: string): Node[] {
  return (indexes.get(document) ?? indexOf(document)).get(key) ?? [];
}
