// Picks a file: one from the mapping's folder, or any other, which the browser then copies to the editor.
import { FileText, FolderOpen, LoaderCircle, Upload } from "lucide-preact";
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { ChosenFile, FileKind } from "../../protocol.ts";
import { call, upload } from "../api.ts";
import { notice, reportFailure } from "../state/notice.ts";

const KINDS: Record<FileKind, { prompt: string; accept?: string; copiedTo?: string }> = {
  table: { prompt: "Drop a CSV file or an Excel workbook here" },
  sample: { prompt: "Drop an XML document that the receiver accepts" },
  schema: { prompt: "Drop the .xsd file here, with those that it imports", accept: ".xsd", copiedTo: "schemas" },
  rules: { prompt: "Drop a Schematron file (.sch) here", accept: ".sch", copiedTo: "rules" },
};

export function FileChooser({ kind, onChosen }: { kind: FileKind; onChosen(file: ChosenFile): unknown }): VNode {
  const { prompt, accept, copiedTo } = KINDS[kind];
  const [listed, setListed] = useState<{ title: string; paths: string[] }>();
  const [isBusy, setBusy] = useState(false);
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    call("listFiles", { kind }).then((paths) => setListed({ title: "In the mapping's folder", paths }), reportFailure);
  }, [kind]);

  const whileBusy = (work: () => Promise<unknown>): void => {
    notice.value = undefined;
    setBusy(true);
    work()
      .catch(reportFailure)
      .finally(() => setBusy(false));
  };
  const take = (given: FileList | null | undefined): void => {
    const all = [...(given ?? [])];
    // A folder holds other files too. A single wrong file is sent, so that the server says what is wrong with it.
    const files =
      accept && all.length > 1 ? all.filter(({ name }) => name.toLowerCase().endsWith(accept)) : all.slice(0, 1);
    if (all.length === 0) return;
    whileBusy(async () => {
      if (files.length === 0) throw new Error(`there is no ${accept} file among those`);
      const copies: ChosenFile[] = [];
      for (const file of files) copies.push(await upload(kind, file));
      if (copies.length === 1) await onChosen(copies[0]);
      else setListed({ title: "Which is the main file?", paths: copies.map(({ path }) => path) });
    });
  };
  const pick = (path: string): void =>
    whileBusy(async () =>
      onChosen(
        kind === "table" || kind === "sample"
          ? await call("chooseFile", { kind, path })
          : { name: path, path, bytes: 0 },
      ),
    );
  const picker = (text: string, icon: VNode, isFolder: boolean): VNode => (
    <label class={isFolder ? "button" : "button primary"}>
      {icon}
      {text}
      <input
        type="file"
        class="visually-hidden"
        accept={accept}
        multiple={accept !== undefined}
        {...(isFolder && { webkitdirectory: true })}
        onChange={({ currentTarget }) => {
          take(currentTarget.files);
          currentTarget.value = "";
        }}
      />
    </label>
  );

  return (
    <div class="file-chooser" aria-busy={isBusy}>
      <fieldset
        class={isOver ? "drop-zone is-over" : "drop-zone"}
        aria-label={prompt}
        onDragOver={(event) => {
          event.preventDefault();
          setOver(true);
        }}
        onDragLeave={() => setOver(false)}
        onDrop={(event) => {
          event.preventDefault();
          setOver(false);
          take(event.dataTransfer?.files);
        }}
      >
        <p>{isBusy ? "Reading…" : prompt}</p>
        <div class="buttons">
          {picker("Choose a file", isBusy ? <LoaderCircle size={15} class="spin" /> : <Upload size={15} />, false)}
          {accept && picker("Choose a folder", <FolderOpen size={15} />, true)}
        </div>
        {copiedTo && <p class="help">It is copied to {copiedTo}/ beside the mapping.</p>}
      </fieldset>
      {listed && listed.paths.length > 0 && (
        <div class="file-list">
          <p class="overline">{listed.title}</p>
          <ul>
            {listed.paths.map((path) => (
              <li key={path}>
                <button type="button" class="list-item" onClick={() => pick(path)}>
                  <FileText size={15} />
                  <span>{path}</span>
                </button>
              </li>
            ))}
          </ul>
        </div>
      )}
    </div>
  );
}
