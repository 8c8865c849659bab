import type { VNode } from "preact";
import { useState } from "preact/hooks";
import type { Session } from "../../protocol.ts";
import { conflict, saveAs, takeFileFromDisk } from "../state/files.ts";
import { dialog, session } from "../state/store.ts";
import { Dialog } from "../widgets/dialog.tsx";
import { Labelled } from "../widgets/fields.tsx";

export function SaveDialog(): VNode {
  const { folder, name: current } = session.value as Session;
  const [name, setName] = useState(current);
  const submit = (event: Event): void => {
    event.preventDefault();
    void saveAs(/\.(ya?ml|json)$/i.test(name) ? name.trim() : `${name.trim()}.yaml`, null);
  };
  return (
    <Dialog title="Save the mapping">
      <form onSubmit={submit}>
        <Labelled label="File name" help={`In ${folder}`}>
          {(id) => (
            <input
              id={id}
              required
              value={name}
              onFocus={({ currentTarget }) => currentTarget.select()}
              onInput={({ currentTarget }) => setName(currentTarget.value)}
            />
          )}
        </Labelled>
        <div class="buttons">
          <button type="submit" class="button primary">
            Save
          </button>
        </div>
      </form>
    </Dialog>
  );
}

export function ConflictDialog(): VNode {
  const { name = "", revision = null } = conflict.value ?? {};
  const isOpenFile = session.value?.isNamed && session.value.name === name;
  const chooseName = (): void => {
    dialog.value = "save";
  };
  return (
    <Dialog title={isOpenFile ? `${name} has changed on the disk` : `There is a file called ${name}`}>
      <p>{isOpenFile ? "Another program has written it since it was opened here. " : ""}Nothing has been saved.</p>
      <div class="buttons">
        <button type="button" class="button primary" onClick={chooseName}>
          Save under another name
        </button>
        {isOpenFile && (
          <button type="button" class="button" onClick={takeFileFromDisk}>
            Take the file from the disk
          </button>
        )}
        <button type="button" class="button danger" onClick={() => saveAs(name, revision)}>
          Overwrite it
        </button>
      </div>
    </Dialog>
  );
}
