// The files that one editor works on, as a worker sees them. What is slow to read is kept until its file changes.
import { statSync } from "node:fs";
import { dirname } from "node:path";
import { RowtreeError } from "../engine/base/errors.ts";
import type { Adapters, MappingFiles } from "../engine/base/host.ts";
import { Warnings } from "../engine/base/warnings.ts";
import { loadSchema } from "../engine/schema/load.ts";
import type { Schema } from "../engine/schema/model.ts";
import type { SchemaLoader } from "../engine/schema/setting.ts";
import type { InputSettings } from "../engine/sources/settings.ts";
import { readSample, sampleTarget } from "../engine/tools/schema-starter/sample.ts";
import type { Target } from "../engine/tools/schema-starter/target.ts";
import { type Survey, survey } from "../engine/tools/starter/survey.ts";
import { loadAdapters } from "../library/adapters.ts";
import { callError } from "../library/call-errors.ts";
import { type InputSource, sourceOf } from "../library/input.ts";
import { localFiles } from "../library/mapping-files.ts";
import { tempFiles } from "../library/temp-files.ts";
import { AllowedFiles } from "./files/access.ts";
import { type Parts, partsOf } from "./preview/parts.ts";
import { type ReadTable, readTable } from "./preview/table.ts";

/** Plain data, which the server sends along with each call. Paths are absolute. */
export interface ProjectFiles {
  mapping: string;
  table?: string;
  sample?: string;
  adapters?: string;
  /** What may be read outside the mapping's folder. */
  given: string[];
  params: Record<string, string>;
}

/** Types are suggested from this many rows, which takes well under a second. */
const SURVEYED_ROWS = 2000;
const MAX_SAMPLE_MIB = 8;

/** Keeps the latest result, for as long as it is asked for with the same key. */
class Latest<Value> {
  private entry: { key: string; value: Promise<Value> } | undefined;

  get(key: unknown, make: () => Promise<Value>): Promise<Value> {
    const text = JSON.stringify(key, (_, value) => (value instanceof Map ? [...value] : value));
    if (this.entry?.key !== text) this.entry = { key: text, value: make() };
    return this.entry.value;
  }
}

function versionOf(path: string): string {
  const stats = statSync(path, { throwIfNoEntry: false });
  return `${path} ${stats?.size} ${stats?.mtimeMs}`;
}

const tables = new Latest<ReadTable>();
const parts = new Latest<Parts>();
const surveys = new Latest<Survey>();
const samples = new Latest<Target>();
let latestSchema: { key: string; versions: string; schema: Schema } | undefined;

export class Project {
  readonly files: ProjectFiles;
  readonly signal: AbortSignal;
  private readonly allowed: AllowedFiles;

  constructor(files: ProjectFiles, signal: AbortSignal) {
    this.files = files;
    this.signal = signal;
    this.allowed = new AllowedFiles(dirname(files.mapping), files.given);
  }

  /** The allowed files, with `text` in place of the mapping that is on the disk. */
  filesWith(text: string): MappingFiles {
    const { allowed } = this;
    return {
      resolve: (name, from) => allowed.resolve(name, from),
      read: async (path, maxBytes) => (path === this.files.mapping ? Buffer.from(text) : allowed.read(path, maxBytes)),
      search: (name, beside) => allowed.search(name, beside),
    };
  }

  source(): InputSource {
    return sourceOf(this.tablePath);
  }

  table(settings: InputSettings): Promise<ReadTable> {
    return tables.get([versionOf(this.tablePath), settings], () => readTable(() => this.source(), settings));
  }

  parts(): Promise<Parts> {
    return parts.get(versionOf(this.tablePath), () => partsOf(this.source()));
  }

  /** `columns` stands in for `settings.expected`, which changes with nearly every edit and seldom changes the table. */
  survey(settings: InputSettings, columns: readonly string[]): Promise<Survey> {
    const key = [versionOf(this.tablePath), { ...settings, expected: undefined }, columns];
    const host = { temp: tempFiles() };
    return surveys.get(key, () => survey(this.source().chunks, settings, new Warnings(), host, SURVEYED_ROWS));
  }

  async sample(): Promise<Target | undefined> {
    const path = this.files.sample;
    if (path === undefined) return undefined;
    return samples.get(versionOf(path), async () => {
      const limit = MAX_SAMPLE_MIB * 2 ** 20;
      const bytes = await localFiles.read(path, limit);
      if (bytes && bytes.length <= limit) return sampleTarget(readSample(path, bytes));
      const message = `the sample is missing, or larger than ${MAX_SAMPLE_MIB} MiB`;
      throw new RowtreeError("mapping", "CANNOT_READ", message, { hint: "A few of its records are enough." });
    });
  }

  async adapters(): Promise<Adapters | undefined> {
    return this.files.adapters === undefined ? undefined : loadAdapters(this.files.adapters);
  }

  readonly loadSchema: SchemaLoader = async (uri, files, namedAt, later = []) => {
    const key = JSON.stringify([uri, later.map(({ text, namespace }) => [text, namespace])]);
    const versionsOf = (schema: Schema): string => schema.files.map((file) => versionOf(file.uri)).join();
    if (latestSchema?.key !== key || latestSchema.versions !== versionsOf(latestSchema.schema)) {
      const schema = await loadSchema(uri, files, namedAt, later);
      latestSchema = { key, versions: versionsOf(schema), schema };
    }
    return latestSchema.schema;
  };

  private get tablePath(): string {
    if (this.files.table === undefined) throw callError("BAD_CALL", "no table has been chosen", "Choose one first.");
    return this.files.table;
  }
}
