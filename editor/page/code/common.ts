// What the two CodeMirror views share. Their colours are in styles/code.css, so that they follow light and dark.
import { HighlightStyle, syntaxHighlighting } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import type { ChangeSpec, Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers } from "@codemirror/view";
import { tags } from "@lezer/highlight";

const HIGHLIGHTS = HighlightStyle.define([
  { tag: [tags.tagName, tags.propertyName, tags.definition(tags.propertyName)], class: "code-name" },
  { tag: tags.attributeName, class: "code-attribute" },
  {
    tag: [tags.angleBracket, tags.punctuation, tags.separator, tags.brace, tags.processingInstruction],
    class: "code-mark",
  },
  { tag: tags.comment, class: "code-comment" },
]);

export function commonExtensions(label: string): Extension[] {
  const nonce = document.querySelector<HTMLMetaElement>('meta[name="style-nonce"]')?.content ?? "";
  return [
    EditorView.cspNonce.of(nonce),
    EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
    lineNumbers(),
    highlightSpecialChars(),
    syntaxHighlighting(HIGHLIGHTS),
    keymap.of(searchKeymap),
  ];
}

/** The one stretch in which two texts differ, so that the cursor and the scroll position stay where they are. */
export function difference(old: string, next: string): ChangeSpec & { from: number; insert: string } {
  const shorter = Math.min(old.length, next.length);
  let [start, end] = [0, 0];
  while (start < shorter && old[start] === next[start]) start++;
  while (end < shorter - start && old[old.length - 1 - end] === next[next.length - 1 - end]) end++;
  return { from: start, to: old.length - end, insert: next.slice(start, next.length - end) };
}
