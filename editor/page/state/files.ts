// Opening, choosing and saving files.
import { batch, signal } from "@preact/signals";
import type { ChosenFile, Session } from "../../protocol.ts";
import { call } from "../api.ts";
import { replaceText, resetText } from "../code/mapping-editor.ts";
import { edit, inTurn, startFrom } from "./actions.ts";
import { announce } from "./notice.ts";
import { dialog, NEW_MAPPING, session, text } from "./store.ts";

/** The file that saving would have overwritten, with the revision that it has now. */
export const conflict = signal<{ name: string; revision: string } | undefined>(undefined);

export async function openSession(): Promise<void> {
  const opened = await call("session", {});
  batch(() => {
    resetText(opened.text?.trim() ? opened.text : NEW_MAPPING);
    session.value = opened;
  });
  if (opened.table) await applyGivenSchema(opened);
}

export async function setTable(table: ChosenFile): Promise<void> {
  const before = session.value as Session;
  batch(() => {
    session.value = { ...before, table };
    dialog.value = undefined;
  });
  if (!before.table) await applyGivenSchema(before);
}

/** The schema from the command line is the target of a new mapping, and is added to one that exists. */
async function applyGivenSchema({ schema }: Session): Promise<void> {
  if (schema === undefined) return;
  if (text.value === NEW_MAPPING) await startFrom({ kind: "schema", path: schema });
  else await edit({ kind: "schema", path: schema });
}

export function save(): void {
  const { isNamed, name, revision } = session.value as Session;
  if (isNamed) void saveAs(name, revision);
  else dialog.value = "save";
}

/** `revision` is that of the file which may be replaced. */
export function saveAs(name: string, revision: string | null): Promise<boolean> {
  return inTurn(async () => {
    const saving = text.value;
    const saved = await call("save", { text: saving, name, revision });
    batch(() => {
      conflict.value = saved.isSaved ? undefined : { name, revision: saved.revision };
      dialog.value = saved.isSaved ? undefined : "conflict";
      if (!saved.isSaved) return;
      session.value = { ...(session.value as Session), name, isNamed: true, text: saving, revision: saved.revision };
      announce(`Saved ${name}`);
    });
  });
}

/** As one more step in the history, so that Undo brings the user's own text back. */
export function takeFileFromDisk(): Promise<boolean> {
  return inTurn(async () => {
    const opened = await call("session", {});
    batch(() => {
      replaceText(opened.text ?? NEW_MAPPING);
      session.value = opened;
      dialog.value = undefined;
    });
  });
}
