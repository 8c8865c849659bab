import type { Warning } from "../../engine/base/warnings.ts";
import type { Task } from "../../engine/run/job.ts";
import { restoreMapping } from "../../engine/run/mapping/load.ts";
import type { MappingSnapshot } from "../../engine/run/mapping/mapping.ts";
import type { Division } from "../../engine/run/ranges/range.ts";
import { RangeWorker } from "../../engine/run/ranges/worker.ts";
import { adaptersAt } from "../adapters.ts";
import { download } from "../aws/download.ts";
import { headObject, type ObjectVersion } from "../aws/objects.ts";
import type { Invocation } from "../invocation.ts";
import type { ResultKeys } from "../publish/keys.ts";
import { Publication } from "../publish/publication.ts";
import { type ReportHead, stampOf } from "../publish/reports.ts";
import { taskOf } from "../task.ts";
import type { JobFolder } from "./folder.ts";

export const JOB_FILE = "job.json";

/** What was settled before the execution started. */
export interface JobFile {
  /** rowtree's. */
  version: string;
  stateMachineArn: string;
  startedAt: number;
  source: Omit<ObjectVersion, "uploadedAt"> & { uploadedAt: string };
  head: ReportHead;
  /** The ETag of the report that was there at the start. */
  replaces?: string;
  /** A call asked for it, not an upload's event. */
  called?: boolean;
  mapping: MappingSnapshot;
  /** Those of choosing the mapping. */
  warnings: Warning[];
  division: Division;
}

/** One large file, as one step of its execution sees it. */
export class Job {
  readonly file: JobFile;
  readonly folder: JobFolder;
  readonly invocation: Invocation;
  readonly source: ObjectVersion;
  readonly keys: ResultKeys;
  readonly publication: Publication;
  readonly signal: AbortSignal;

  constructor(file: JobFile, folder: JobFolder, invocation: Invocation) {
    this.file = file;
    this.folder = folder;
    this.invocation = invocation;
    this.source = { ...file.source, uploadedAt: new Date(file.source.uploadedAt) };
    this.publication = new Publication(this.source, invocation.config, invocation.deadline.publishing.signal);
    this.keys = this.publication.keys;
    this.signal = invocation.deadline.converting.signal;
  }

  async task(): Promise<Task> {
    const { adapters } = this.invocation.config;
    const module = adapters ? await adaptersAt(adapters) : undefined;
    return taskOf(this.source, await restoreMapping(this.file.mapping), module?.adapters, this.invocation);
  }

  async worker(): Promise<RangeWorker> {
    const { source, signal, file } = this;
    return RangeWorker.start(await this.task(), file.division, (from) => download(source, signal, { from }));
  }

  /** Deleted counts too. */
  async isReplaced(): Promise<boolean> {
    const current = await headObject(this.source, this.signal);
    return !current || stampOf(current) !== stampOf(this.source);
  }
}
