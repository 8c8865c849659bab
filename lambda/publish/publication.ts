// How results reach the output bucket while other runs may be writing the same keys. There is no lock:
//
//   1. Note the ETags of the report and of every output.
//   2. Confirm that the source is still the current upload.
//   3. Write each output, then any index of them, and remove each leftover, on condition that it is as noted.
//   4. Write the report on the same condition, with a digest of the outputs' ETags.
//   5. Confirm the source again.
//
// A run that stalls after step 2 is usually stopped by a condition. It is not where a key has come back to what was
// noted, so a run that has written anything and then meets a Conflict or SourceReplaced, or whose message is delivered
// again, must go on until the current upload's report agrees with the bucket. `convert-object.ts` sees to that.
import { InputError } from "../../engine/base/errors.ts";
import { type S3Address, s3Uri } from "../aws/addresses.ts";
import { Conflict, lostRace, SourceReplaced } from "../aws/errors.ts";
import { inParallel } from "../aws/in-parallel.ts";
import { abortUpload } from "../aws/multipart.ts";
import { type Expected, expecting, headObject, type ObjectVersion } from "../aws/objects.ts";
import type { Config } from "../config.ts";
import { isDueToExpire } from "../deletions.ts";
import { resultKeysOf } from "../sources.ts";
import type { ResultKeys } from "./keys.ts";
import {
  digest,
  type LastConverted,
  lastConvertedOf,
  newReport,
  readReport,
  type ServiceReport,
  type StoredReport,
  stampOf,
  storeReport,
} from "./reports.ts";
import { deleteResults, type Listing, listResults, openUploads } from "./results.ts";
import type { Staged } from "./staged-output.ts";

/** The metadata that says which conversion wrote an output. */
export const CONVERSION_ID = "conversion-id";

/** The metadata that says which input a named part belongs to. */
export const PART_OF = "part-of";

function digestOf(listing: Listing): string {
  return digest([...listing].sort(([a], [b]) => (a < b ? -1 : 1)));
}

function keyTaken(address: S3Address): InputError {
  return new InputError("KEY_TAKEN", `${s3Uri(address)} already holds something that is not from this input`, {
    hint: "Delete that object, give the file another key, or change output.split.name.",
  });
}

/** One try at publishing the results of one upload. Its methods throw Conflict and SourceReplaced. */
export class Publication {
  /** Something may have been written. */
  touched = false;
  readonly keys: ResultKeys;
  /** If the source turns out to be gone, its results must go too. */
  readonly followsDeletion: boolean;
  private readonly source: ObjectVersion;
  private readonly signal: AbortSignal | undefined;

  constructor(source: ObjectVersion, config: Config, signal?: AbortSignal) {
    this.keys = resultKeysOf(source, config);
    this.followsDeletion = config.deleteOutputs && !isDueToExpire(source);
    this.source = source;
    this.signal = signal;
  }

  storedReport(): Promise<StoredReport | undefined> {
    return readReport(this.keys.report(), this.signal);
  }

  /** Whether the outputs are exactly those that were there when the report was written. */
  async agreesWith(stored: StoredReport): Promise<boolean> {
    return digestOf(await this.list(stored)) === stored.outputs;
  }

  /** Whether another conversion has written an output since the last good one that `stored` tells of. */
  async isOverwritten(stored: StoredReport, listing?: Listing): Promise<boolean> {
    const present = listing ?? (await this.list(stored));
    if (digestOf(present) === stored.outputs) return false;
    const conversionId = lastConvertedOf(stored.report)?.conversionId;
    let overwritten = false;
    await inParallel(present.keys(), async (key) => {
      if (this.keys.isFailedRejects(key)) return;
      const writer = (await headObject(this.keys.at(key), this.signal))?.metadata[CONVERSION_ID];
      if (writer !== undefined && writer !== conversionId) overwritten = true;
    });
    return overwritten;
  }

  /**
   * The last good outputs and rejects, if all of them are still there as they were written. An overtaken run can have
   * deleted one without writing any: its delete passes the condition where a newer upload gave the same bytes again.
   */
  async lastConverted(stored: StoredReport | undefined, listing?: Listing): Promise<LastConverted | undefined> {
    const last = lastConvertedOf(stored?.report);
    if (!stored || !last) return undefined;
    const present = listing ?? (await this.list(stored));
    const uris = new Set([...present.keys()].map((key) => s3Uri(this.keys.at(key))));
    const results = last.rejects ? [...last.outputs, last.rejects] : last.outputs;
    const isComplete = results.every(({ uri }) => uris.has(uri));
    return isComplete && !(await this.isOverwritten(stored, present)) ? last : undefined;
  }

  /** `stored` is the report that the caller has decided to replace. `wary` says that a run may have left traces. */
  async succeed(
    staged: readonly Staged[],
    report: ServiceReport,
    stored: StoredReport | undefined,
    wary = true,
  ): Promise<ServiceReport> {
    const foreign = new Set<string>();
    // Most files are new, and have no earlier failure to look for. A listing costs as much as a write.
    const noted = await this.list(stored, foreign, wary || stored !== undefined);
    const taken = staged.find(({ address }) => foreign.has(address.key));
    if (taken) return this.fail(newReport(report, report, { error: keyTaken(taken.address) }), stored);
    await this.confirmBeforeWriting();
    const written: Listing = new Map();
    const write = async (output: Staged): Promise<void> => {
      const { key } = output.address;
      written.set(key, await this.publish(output, expecting(noted.get(key)), report.conversionId));
    };
    await inParallel(
      staged.filter(({ isIndex }) => !isIndex),
      write,
    );
    await inParallel(
      staged.filter(({ isIndex }) => isIndex),
      write,
    );
    const leftovers = [...noted].filter(([key]) => !written.has(key));
    await deleteResults(this.keys, leftovers, this.signal);
    return this.writeReport(report, written, stored);
  }

  /**
   * Leaves the last good outputs and rejects as they are. `stored` is the report that the caller has decided to replace,
   * and `rejects` are those of this failure.
   */
  async fail(report: ServiceReport, stored: StoredReport | undefined, rejects?: Staged): Promise<ServiceReport> {
    const { keys } = this;
    const noted = await this.list(stored);
    const lastConverted = await this.lastConverted(stored, noted);
    await this.confirmBeforeWriting();
    if (rejects) {
      const { key } = rejects.address;
      noted.set(key, await this.publish(rejects, expecting(noted.get(key)), report.conversionId));
    }
    const leftovers = [...noted].filter(
      ([key]) => keys.isFailedRejects(key) && s3Uri(keys.at(key)) !== report.rejects?.uri,
    );
    await deleteResults(keys, leftovers, this.signal);
    for (const [key] of leftovers) noted.delete(key);
    return this.writeReport({ ...report, lastConverted }, noted, stored);
  }

  /** Aborts what killed runs have left open. An upload that is listed before the source is confirmed is no newer run's. */
  async sweep(): Promise<void> {
    const uploads = await openUploads(this.keys, this.signal);
    if (uploads.length === 0) return;
    await this.confirmAfterWriting();
    await inParallel(uploads, (upload) => abortUpload(upload, this.signal));
  }

  /** This input's results. `foreign` gets the keys that could be its own, but hold those of another input. */
  private async list(
    stored: StoredReport | undefined,
    foreign?: Set<string>,
    withFailedRejects = true,
  ): Promise<Listing> {
    const { keys } = this;
    const listing = await listResults(keys, this.signal, withFailedRejects);
    // The report spares a request for each part that it lists.
    const reported = new Set(lastConvertedOf(stored?.report)?.outputs.map(({ uri }) => uri));
    const doubtful = [...listing.keys()].filter((key) => keys.isShared(key) && !reported.has(s3Uri(keys.at(key))));
    await inParallel(doubtful, async (key) => {
      const head = await headObject(keys.at(key), this.signal);
      if (!head || head.metadata[PART_OF] === keys.markOf(key)) return;
      listing.delete(key);
      foreign?.add(key);
    });
    return listing;
  }

  private async confirmBeforeWriting(): Promise<void> {
    const current = await headObject(this.source, this.signal);
    if (!current || stampOf(current) !== stampOf(this.source)) throw new SourceReplaced(s3Uri(this.source));
    this.touched = true;
  }

  private async confirmAfterWriting(): Promise<void> {
    const current = await headObject(this.source, this.signal);
    const isOutdated = current ? stampOf(current) !== stampOf(this.source) : this.followsDeletion;
    if (isOutdated) throw new SourceReplaced(s3Uri(this.source));
  }

  private async publish(output: Staged, expected: Expected, conversionId: string): Promise<string> {
    try {
      return await output.publish(expected, this.signal);
    } catch (error) {
      if (!lostRace(error)) throw error;
      // The write may have landed and lost its answer, or a duplicate may have written the same bytes.
      const present = await headObject(output.address, this.signal);
      if (present?.metadata[CONVERSION_ID] === conversionId) return present.etag;
      throw new Conflict(s3Uri(output.address));
    }
  }

  private async writeReport(
    report: ServiceReport,
    listing: Listing,
    stored: StoredReport | undefined,
  ): Promise<ServiceReport> {
    const address = this.keys.report();
    const metadata = { source: stampOf(this.source), outputs: digestOf(listing) };
    let result: ServiceReport;
    try {
      result = await storeReport(address, report, metadata, stored, this.signal);
    } catch (error) {
      if (!lostRace(error)) throw error;
      const present = await this.storedReport();
      const same = present?.report?.conversionId === report.conversionId && present.outputs === metadata.outputs;
      if (!same || !present.report || present.report.error?.code !== report.error?.code) {
        throw new Conflict(s3Uri(address));
      }
      result = present.report;
    }
    await this.confirmAfterWriting();
    return result;
  }
}
