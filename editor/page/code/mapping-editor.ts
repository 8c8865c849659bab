// The editor of the mapping's text. It holds the page's only state, and so also the one history that Undo walks.
import { autocompletion, type CompletionContext, type CompletionResult } from "@codemirror/autocomplete";
import {
  defaultKeymap,
  history,
  historyKeymap,
  isolateHistory,
  redo,
  redoDepth,
  undo,
  undoDepth,
} from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { type Diagnostic, lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Text } from "@codemirror/state";
import {
  Decoration,
  drawSelection,
  EditorView,
  highlightActiveLine,
  keymap,
  MatchDecorator,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";
import { batch, signal } from "@preact/signals";
import type { Problem } from "../../protocol.ts";
import { call } from "../api.ts";
import { setTyping } from "../state/refresh.ts";
import { NEW_MAPPING, tab, text } from "../state/store.ts";
import { commonExtensions, difference } from "./common.ts";

export const canUndo = signal(false);
export const canRedo = signal(false);

const COMPLETION_ICONS = { key: "property", value: "enum", name: "variable", function: "function" };

const templates = new MatchDecorator({
  regexp: /\$\{[^}\n]*\}/g,
  decoration: Decoration.mark({ class: "code-template" }),
});
const highlightTemplates = ViewPlugin.define(
  (view) => ({
    marks: templates.createDeco(view),
    update(change: ViewUpdate) {
      this.marks = templates.updateDeco(change, this.marks);
    },
  }),
  { decorations: ({ marks }) => marks },
);

async function completions(context: CompletionContext): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/[\p{L}\p{N}$@]$|\$\{=?$/u)) return null;
  const cancel = new AbortController();
  context.addEventListener("abort", () => cancel.abort(), { onDocChange: true });
  const request = { text: context.state.doc.toString(), offset: context.pos };
  const found = await call("complete", request, cancel.signal).catch(() => undefined);
  if (!found) return null;
  const options = found.options.map(({ label, insert, detail, kind }) => ({
    label,
    apply: insert,
    detail,
    type: COMPLETION_ICONS[kind],
  }));
  return { from: found.from, options, validFor: /^[\p{L}\p{N}$@_]*$/u };
}

function onUpdate({ docChanged, state, transactions }: ViewUpdate): void {
  if (!docChanged) return;
  setTyping(transactions.some((each) => each.isUserEvent("input") || each.isUserEvent("delete")));
  publish(state);
  setTyping(false);
}

function publish(state: EditorState): void {
  batch(() => {
    text.value = state.doc.toString();
    canUndo.value = undoDepth(state) > 0;
    canRedo.value = redoDepth(state) > 0;
  });
}

function stateOf(doc: string): EditorState {
  const extensions = [
    commonExtensions("The mapping's text"),
    history(),
    yaml(),
    highlightTemplates,
    drawSelection(),
    highlightActiveLine(),
    lintGutter(),
    autocompletion({ override: [completions] }),
    keymap.of([...defaultKeymap, ...historyKeymap]),
    EditorView.updateListener.of(onUpdate),
  ];
  return EditorState.create({ doc, extensions });
}

export const mappingEditor = new EditorView({ state: stateOf(NEW_MAPPING) });

/** Starts a new history. */
export function resetText(doc: string): void {
  mappingEditor.setState(stateOf(doc));
  publish(mappingEditor.state);
}

/** As one step of the history. */
export function replaceText(next: string): void {
  if (next === text.value) return;
  const changes = difference(text.value, next);
  const selection = { anchor: changes.from + changes.insert.length };
  mappingEditor.dispatch({ changes, selection, annotations: isolateHistory.of("full") });
}

export function undoEdit(): void {
  undo(mappingEditor);
}

export function redoEdit(): void {
  redo(mappingEditor);
}

/** A place that lies past the text, as one of an earlier text may, is moved into it. */
function rangeOf(doc: Text, { line, column, length }: NonNullable<Problem["place"]>): { from: number; to: number } {
  const { from: start, to: end } = doc.line(Math.min(line, doc.lines));
  const from = Math.min(start + column - 1, end);
  return { from, to: length === 0 ? end : Math.min(from + length, end) };
}

export function showPlace(place: NonNullable<Problem["place"]>): void {
  tab.value = "text";
  // The editor can be scrolled only once it is on the screen.
  requestAnimationFrame(() => {
    const { from } = rangeOf(mappingEditor.state.doc, place);
    mappingEditor.dispatch({ selection: { anchor: from }, effects: EditorView.scrollIntoView(from, { y: "center" }) });
    mappingEditor.focus();
  });
}

export function showInline(problems: readonly Problem[], applyFix: (fix: NonNullable<Problem["fix"]>) => void): void {
  const { state } = mappingEditor;
  const diagnostics = problems.flatMap(({ place, severity, message, hint, fix }): Diagnostic[] => {
    if (!place) return [];
    const actions = fix ? [{ name: fix.label, apply: () => applyFix(fix) }] : [];
    return [{ ...rangeOf(state.doc, place), severity, message: hint ? `${message}\n${hint}` : message, actions }];
  });
  mappingEditor.dispatch(setDiagnostics(state, diagnostics));
}
