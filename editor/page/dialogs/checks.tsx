// The receiver's own files that each document is checked against.
import { FileText, Plus, X } from "lucide-preact";
import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Edit } from "../../protocol.ts";
import { edit } from "../state/actions.ts";
import { target } from "../state/store.ts";
import { Dialog } from "../widgets/dialog.tsx";
import { FileChooser } from "../widgets/file-chooser.tsx";

export function ChecksDialog(): VNode {
  const { schemaFile, ruleFiles = [] } = target.value ?? {};
  const [adding, setAdding] = useState<"schema" | "rules">();
  const add = async (change: Edit): Promise<void> => {
    if (await edit(change)) setAdding(undefined);
  };
  const file = (path: string, removal: Edit): VNode => (
    <div key={path} class="list-item">
      <FileText size={15} />
      <span>{path}</span>
      <button type="button" class="icon" aria-label={`Stop using ${path}`} onClick={() => edit(removal)}>
        <X size={14} />
      </button>
    </div>
  );
  const adder = (kind: "schema" | "rules", label: string, editFor: (path: string) => Edit): VNode =>
    adding === kind ? (
      <FileChooser kind={kind} onChosen={({ path }) => add(editFor(path))} />
    ) : (
      <button type="button" class="button small" onClick={() => setAdding(kind)}>
        <Plus size={14} /> {label}
      </button>
    );
  return (
    <Dialog title="Schema and rules">
      <p class="help">The receiver's own files. The editor and every conversion hold each document to them.</p>
      <h3>XML Schema</h3>
      {schemaFile === undefined
        ? adder("schema", "Add a schema", (path) => ({ kind: "schema", path }))
        : file(schemaFile, { kind: "schema", path: "" })}
      <h3>Schematron rules</h3>
      {ruleFiles.map((path) => file(path, { kind: "rules", paths: ruleFiles.filter((each) => each !== path) }))}
      {adder("rules", "Add rules", (path) => ({ kind: "rules", paths: [...new Set([...ruleFiles, path])] }))}
    </Dialog>
  );
}
