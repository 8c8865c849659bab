// How to use the mapping without the editor.
import type { VNode } from "preact";
import type { Session } from "../../protocol.ts";
import { save } from "../state/files.ts";
import { isDirty, session, target } from "../state/store.ts";

/** As one word for a POSIX shell, since the user will paste it into one. */
function word(text: string): string {
  const relative = text.startsWith("-") ? `./${text}` : text;
  return /^[\w./@:+-]+$/.test(relative) ? relative : `'${relative.replaceAll("'", "'\\''")}'`;
}

/** The service converts other kinds of file than CSV only where it is told to. */
function includeFlag(table: string): string {
  if (/\.(csv|tsv|txt)(\.gz)?$/i.test(table)) return "";
  return ` -- -c ${word(`include=["*.csv", "*${/\.\w+$/.exec(table)?.[0] ?? ""}"]`)}`;
}

export function Deploying({ hasSeveralDocuments }: { hasSeveralDocuments: boolean }): VNode {
  const { name, table, isNamed } = session.value as Session;
  const { schemaFile, ruleFiles = [] } = target.value ?? {};
  const stem = name.replace(/\.[^.]*$/, "");
  const input = word(table?.path ?? "");
  const named = [schemaFile ?? [], ...ruleFiles].flat();
  const outside = named.filter((path) => /^(\.\.|\/|[A-Za-z]:)/.test(path));
  return (
    <div class="deploying">
      <h3>Use the mapping without the editor</h3>
      {(isDirty.value || !isNamed) && (
        <p class="callout warning">
          The mapping is not saved yet.{" "}
          <button type="button" class="link" onClick={save}>
            Save it
          </button>
        </p>
      )}
      <p>On this computer, in the mapping's folder:</p>
      <pre>{`rowtree convert ${input} -m ${word(name)} -o ${hasSeveralDocuments ? "documents" : "output"}/`}</pre>
      <p>On AWS, to convert each file that is put into a bucket:</p>
      <ol>
        <li>
          Copy <code>{name}</code> into <code>mappings/</code> in your checkout of rowtree
          {named.length > 0 && ", with its schema and rules at the same paths beside it"}.
          {outside.length > 0 &&
            ` They must lie inside that folder, so change the path ${outside.join(" and ")} in the mapping.`}
        </li>
        <li>
          Deploy it. This prints the buckets' addresses.
          <pre>{`npx cdk bootstrap && npm run deploy${includeFlag(table?.name ?? "")}`}</pre>
        </li>
        <li>
          Upload a file to the folder that has the mapping's name. The XML appears under <code>xml/{stem}/</code> at the
          OutputUri.
          <pre>{`aws s3 cp ${input} <InputUri>${word(`${stem}/`)}`}</pre>
        </li>
      </ol>
    </div>
  );
}
