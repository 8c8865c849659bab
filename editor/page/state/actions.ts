// What the user does in the tree, the table and the forms.
import { batch, signal } from "@preact/signals";
import type { Edit, Problem, Starting, TreeView } from "../../protocol.ts";
import { call } from "../api.ts";
import { replaceText, showPlace } from "../code/mapping-editor.ts";
import { notice, reportFailure } from "./notice.ts";
import * as store from "./store.ts";

/** How many edits are under way. */
export const pendingEdits = signal(0);
let latestEdit: Promise<unknown> = Promise.resolve();

/** Edits are made one after the other, since each starts from the text that the one before has left. */
export function inTurn(change: () => Promise<void> | void): Promise<boolean> {
  pendingEdits.value++;
  const turn = latestEdit.then(change).then(
    () => true,
    (error: unknown) => {
      reportFailure(error);
      return false;
    },
  );
  latestEdit = turn.finally(() => pendingEdits.value--);
  return turn;
}

/** Resolves to whether it was made. If not, the user has been told why. */
export function edit(change: Edit): Promise<boolean> {
  return inTurn(async () => {
    for (;;) {
      const before = store.text.value;
      const { text, node } = await call("edit", { text: before, edit: change });
      // The user has typed meanwhile, so it is made again on what they typed.
      if (store.text.value !== before) continue;
      batch(() => {
        notice.value = undefined;
        replaceText(text);
        if (node !== undefined) selectNode(node, "form");
      });
      return;
    }
  });
}

export function pair(column: string, node: string): Promise<boolean> {
  return edit({ kind: "value", node, value: { kind: "column", column } });
}

export function startFrom(from: Starting): Promise<boolean> {
  return inTurn(async () => {
    const { text } = await call("start", { text: store.text.value, from });
    batch(() => {
      notice.value = undefined;
      replaceText(text);
      store.view.value = { collapsed: [], showingAll: [], query: "", onlyMissing: false };
      store.selected.value = undefined;
      store.documentIndex.value = 0;
      store.isChoosingTarget.value = false;
    });
  });
}

export function changeView(changes: Partial<TreeView>): void {
  store.view.value = { ...store.view.value, ...changes };
}

export function setExpanded(id: string, isExpanded: boolean, showsAll?: boolean): void {
  const { collapsed, showingAll } = store.view.value;
  const withOrWithout = (ids: string[], has: boolean): string[] => [
    ...ids.filter((each) => each !== id),
    ...(has ? [id] : []),
  ];
  changeView({
    collapsed: withOrWithout(collapsed, !isExpanded),
    showingAll: withOrWithout(showingAll, showsAll ?? (isExpanded && showingAll.includes(id))),
  });
}

/** Shows the node in the tree. With `focus`, the keyboard goes on in its form. */
export function selectNode(id: string, focus?: "form"): void {
  batch(() => {
    const { collapsed } = store.view.value;
    if (collapsed.some((each) => id.startsWith(`${each}/`)))
      changeView({ collapsed: collapsed.filter((each) => !id.startsWith(`${each}/`)) });
    if (store.selectedNode.value !== id) store.selected.value = { node: id };
    store.tab.value = "target";
    store.formToFocus.value = focus && id;
  });
}

export function selectColumn(column: string, focus?: "form"): void {
  batch(() => {
    store.selected.value = { column };
    store.tab.value = "target";
    store.formToFocus.value = focus && column;
  });
}

export function selectNextMissing(): void {
  const next = store.target.value?.missingAfterSelected;
  if (next === undefined) return;
  changeView({ query: "" });
  selectNode(next, "form");
}

/** Leads to the problem's place in the table, and in the tree or else in the text. */
export function showProblem({ code, place, node, cells }: Problem): void {
  batch(() => {
    store.dialog.value = undefined;
    store.pointed.value = cells && { line: cells.lines[0], columns: cells.column === undefined ? [] : [cells.column] };
    if (code === "EMPTY_OPERAND" && cells?.column !== undefined) selectColumn(cells.column, "form");
    else if (place && (node === undefined || store.tab.value === "text")) showPlace(place);
    else if (node !== undefined) {
      changeView({ query: "" });
      selectNode(node, "form");
    }
  });
}
