// Keys that work anywhere in the page.
import { redoEdit, undoEdit } from "../code/mapping-editor.ts";
import { inTurn, selectNextMissing } from "./actions.ts";
import { save } from "./files.ts";
import { dialog, formToFocus, isDirty, isTargetCurrent, session } from "./store.ts";

/** What has been typed for a form that is still on its way. */
let heldKeys = "";

function holdingOf({ key, ctrlKey, metaKey }: KeyboardEvent): (() => void) | undefined {
  if (formToFocus.value === undefined || isTargetCurrent.value || [...key].length > 1 || ctrlKey || metaKey)
    return undefined;
  return () => {
    heldKeys += key;
  };
}

export function typeHeldKeysInto(control: HTMLElement | undefined): void {
  const keys = heldKeys;
  heldKeys = "";
  if (keys === "" || !(control instanceof HTMLInputElement) || control.type !== "text") return;
  control.value += keys;
  control.dispatchEvent(new Event("input"));
}

export function listenForShortcuts(): void {
  addEventListener("keydown", (event) => {
    if (event.defaultPrevented || dialog.value || !session.value?.table) return;
    const action = actionFor(event) ?? holdingOf(event);
    if (!action) return;
    event.preventDefault();
    action();
  });
  addEventListener("beforeunload", (event) => {
    if (isDirty.value) event.preventDefault();
  });
}

function actionFor({ key, ctrlKey, metaKey, shiftKey, altKey, target }: KeyboardEvent): (() => unknown) | undefined {
  // What is typed into a field counts only once the field is left, or gets this event.
  const commitField = (): void => {
    if (target instanceof HTMLInputElement && target.dataset.isDraft) target.dispatchEvent(new Event("change"));
  };
  if (key === "F8") {
    commitField();
    return selectNextMissing;
  }
  if (!(ctrlKey || metaKey) || altKey) return undefined;
  const letter = key.toLowerCase();
  if (letter === "s") {
    commitField();
    return save;
  }
  // A field with text that is not yet in the mapping has an undo of its own.
  if (target instanceof HTMLInputElement && (target.dataset.isDraft || target.type === "search")) return undefined;
  if (letter === "y" || (letter === "z" && shiftKey)) return () => inTurn(redoEdit);
  return letter === "z" ? () => inTurn(undoEdit) : undefined;
}
