import { LoaderCircle, Play, Redo2, Save, Undo2 } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect } from "preact/hooks";
import { canRedo, canUndo, redoEdit, undoEdit } from "./code/mapping-editor.ts";
import { ChecksDialog } from "./dialogs/checks.tsx";
import { ConvertDialog } from "./dialogs/convert.tsx";
import { ConflictDialog, SaveDialog } from "./dialogs/save.tsx";
import { MappingPanel } from "./panels/mapping.tsx";
import { ProblemsPanel } from "./panels/problems.tsx";
import { ResultPanel } from "./panels/result.tsx";
import { ChooseTable, ChooseTarget, TableDialog } from "./panels/start.tsx";
import { TablePanel } from "./panels/table.tsx";
import { inTurn, pendingEdits } from "./state/actions.ts";
import { save } from "./state/files.ts";
import {
  checkState,
  dialog,
  isChoosingTarget,
  isDirty,
  isTargetCurrent,
  isUnreadable,
  previewState,
  session,
  tab,
  target,
} from "./state/store.ts";
import { Divider } from "./widgets/divider.tsx";
import { Notice } from "./widgets/notice.tsx";

const DIALOGS = {
  table: TableDialog,
  checks: ChecksDialog,
  save: SaveDialog,
  conflict: ConflictDialog,
  convert: ConvertDialog,
};

function stage(): "loading" | "table" | "target" | "mapping" {
  if (!session.value) return "loading";
  if (!session.value.table) return "table";
  if (isUnreadable.value) return "mapping";
  if (!target.value) return "loading";
  return isChoosingTarget.value || (target.value.kind === "none" && tab.value !== "text") ? "target" : "mapping";
}

export function App(): VNode {
  const now = stage();
  const OpenDialog = dialog.value && DIALOGS[dialog.value];
  const isBusy =
    pendingEdits.value > 0 ||
    !isTargetCurrent.value ||
    previewState.value === "working" ||
    checkState.value !== "current";
  return (
    <>
      <Header isEditing={now === "mapping"} />
      <main class={`stage-${now}`} data-is-busy={now !== "table" && isBusy}>
        {now === "loading" && (
          <p class="loading" role="status">
            <LoaderCircle size={18} class="spin" /> Reading the files…
          </p>
        )}
        {now === "table" && <ChooseTable />}
        {now === "target" && <ChooseTarget />}
        {now === "mapping" && <MappingPanel />}
        {now === "mapping" && <ResultPanel />}
        {(now === "mapping" || now === "target") && <TablePanel />}
        {(now === "mapping" || now === "target") && <ProblemsPanel />}
        {now === "mapping" && <Divider orientation="vertical" label="Width of the mapping and the table" />}
        {(now === "mapping" || now === "target") && (
          <Divider orientation="horizontal" label="Height of the upper panels" />
        )}
      </main>
      {OpenDialog ? <OpenDialog /> : <Notice />}
    </>
  );
}

function Header({ isEditing }: { isEditing: boolean }): VNode {
  const { name = "", isNamed, folder, text } = session.value ?? {};
  const title = isNamed ? name : "New mapping";
  const dirty = isDirty.value;
  useEffect(() => {
    document.title = `${dirty ? "• " : ""}${title} – rowtree`;
  }, [dirty, title]);
  const openConvert = (): void => {
    dialog.value = "convert";
  };
  return (
    <header>
      <h1>
        <img src="icon.svg" alt="" width="22" height="22" />
        rowtree
      </h1>
      <p class="file-name" title={folder}>
        {title}
        {isEditing && (
          <span class={dirty ? "status is-dirty" : "status"}>{dirty || text === null ? "Not saved" : "Saved"}</span>
        )}
      </p>
      {(isEditing || canUndo.value || canRedo.value) && (
        <div class="buttons">
          <button
            type="button"
            class="icon"
            aria-label="Undo"
            title="Undo (Ctrl+Z)"
            disabled={!canUndo.value}
            onClick={() => inTurn(undoEdit)}
          >
            <Undo2 size={17} />
          </button>
          <button
            type="button"
            class="icon"
            aria-label="Redo"
            title="Redo (Ctrl+Shift+Z)"
            disabled={!canRedo.value}
            onClick={() => inTurn(redoEdit)}
          >
            <Redo2 size={17} />
          </button>
          <button type="button" class="button" title="Save (Ctrl+S)" disabled={!isEditing} onClick={save}>
            <Save size={15} /> Save
          </button>
          <button type="button" class="button primary" disabled={!isEditing} onClick={() => inTurn(openConvert)}>
            <Play size={15} /> Convert
          </button>
        </div>
      )}
    </header>
  );
}
