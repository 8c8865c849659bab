// Which files the editor has open, and the page's calls that change that.
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import type { Readable } from "node:stream";
import { callError, onFile } from "../../library/call-errors.ts";
import { isWithin, notAllowed, pathFrom } from "../files/access.ts";
import { EXTENSIONS, filesOfKind, storeUpload } from "../files/folder.ts";
import { readMappingFile, saveMappingFile } from "../files/mapping-file.ts";
import type { ProjectFiles } from "../project.ts";
import type { ChosenFile, FileKind, RequestOf, Saved, Session } from "../protocol.ts";

/** Paths are as the command line has them. */
export interface EditorOptions {
  /** It need not exist yet. Without it, the mapping's folder is the current one. */
  mapping?: string;
  table?: string;
  schema?: string;
  allowed?: string[];
  adapters?: string;
  params?: Record<string, string>;
}

export const MAPPING_EXTENSION = /\.(ya?ml|json)$/i;

export class Workspace {
  files: ProjectFiles;
  private readonly folder: string;
  private readonly schema: string | undefined;
  private isNamed: boolean;
  private uploadedTable: string | undefined;
  private temporary: string | undefined;

  constructor({ mapping, table, schema, allowed = [], adapters, params = {} }: EditorOptions) {
    const absolute = (path: string | undefined): string | undefined => (path === undefined ? undefined : resolve(path));
    const given = [...(schema === undefined ? [] : [schema]), ...allowed].map((path) => resolve(path));
    this.files = {
      mapping: resolve(mapping ?? "mapping.yaml"),
      table: absolute(table),
      adapters: absolute(adapters),
      given,
      params,
    };
    this.folder = dirname(this.files.mapping);
    this.schema = absolute(schema);
    this.isNamed = mapping !== undefined;
    for (const path of [this.folder, ...given]) onFile("read", path, () => statSync(path));
    if (table !== undefined) this.describe(resolve(table));
  }

  async session(): Promise<Session> {
    const { folder, files, schema, isNamed } = this;
    const file = isNamed ? await readMappingFile(files.mapping) : undefined;
    return {
      folder,
      name: basename(files.mapping),
      isNamed,
      text: file?.text ?? null,
      revision: file?.revision ?? null,
      table: files.table === undefined ? undefined : this.describe(files.table),
      schema: schema && pathFrom(folder, schema),
    };
  }

  listFiles({ kind }: RequestOf<"listFiles">): Promise<string[]> {
    return filesOfKind(this.folder, kindOf(kind));
  }

  chooseFile({ kind, path }: RequestOf<"chooseFile">): ChosenFile {
    const full = resolve(this.folder, String(path));
    if (!isWithin(this.folder, full)) throw notAllowed(full);
    return this.choose(kindOf(kind), full);
  }

  /** The mapping must be able to name a schema and rules, so they go into its folder. A table is kept only until the end. */
  async upload(given: string, name: string, content: Readable): Promise<ChosenFile> {
    const kind = kindOf(given);
    if (kind === "table" || kind === "sample") {
      const path = await storeUpload(this.temporaryFolder(), basename(name), content);
      if (kind === "table") this.uploadedTable = path;
      return this.choose(kind, path);
    }
    if (!EXTENSIONS[kind].test(name))
      throw callError("BAD_CALL", `${name} is no ${kind === "schema" ? ".xsd" : ".sch"} file`, "Choose another.");
    return this.describe(await storeUpload(this.folder, `${kind === "schema" ? "schemas" : "rules"}/${name}`, content));
  }

  async save({ text, name, revision }: RequestOf<"save">): Promise<Saved> {
    const { files, folder } = this;
    const path = join(folder, String(name));
    const isOpen = this.isNamed && path === files.mapping;
    if (!isOpen && (basename(path) !== name || !MAPPING_EXTENSION.test(name) || !isWithin(folder, path)))
      throw callError(
        "BAD_CALL",
        `a mapping cannot be saved as ${name}`,
        "Give it a name that ends in .yaml, with no folder.",
      );
    if (!isOpen && /\.json$/i.test(name) && !text.trimStart().startsWith("{"))
      throw callError("BAD_CALL", "this mapping is YAML, not JSON", "Give it a name that ends in .yaml.");
    const saved = await saveMappingFile(path, String(text), revision, [files.table ?? [], ...files.given].flat());
    if (saved.isSaved) [this.files, this.isNamed] = [{ ...this.files, mapping: path }, true];
    return saved;
  }

  /** A new folder that only this user can read, and that is removed when the editor ends. */
  temporaryFolder(): string {
    this.temporary ??= mkdtempSync(join(tmpdir(), "rowtree-edit-"));
    return mkdtempSync(join(this.temporary, "files-"));
  }

  close(): void {
    if (this.temporary) rmSync(this.temporary, { recursive: true, force: true });
  }

  private choose(kind: FileKind, path: string): ChosenFile {
    const file = this.describe(path);
    this.files = { ...this.files, [kind === "table" ? "table" : "sample"]: path };
    return file;
  }

  private describe(path: string): ChosenFile {
    const stats = onFile("read", path, () => statSync(path));
    // The editor reads its table again for each change, which a pipe does not allow.
    if (!stats.isFile())
      throw callError("CANNOT_READ", `cannot read ${path}: it is no plain file`, "Name a file on this machine.");
    const name = basename(path);
    return { name, bytes: stats.size, path: path === this.uploadedTable ? name : pathFrom(this.folder, path) };
  }
}

function kindOf(kind: string): FileKind {
  if (Object.hasOwn(EXTENSIONS, kind)) return kind as FileKind;
  throw callError("BAD_CALL", `there is no kind of file called ${kind}`);
}
