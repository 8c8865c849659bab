import { RowtreeError } from "../engine/base/errors.ts";
import type { Warning } from "../engine/base/warnings.ts";
import type { Task } from "../engine/run/job.ts";
import { allowYoungGenerationToGrow } from "../library/heap.ts";
import { tempFiles } from "../library/temp-files.ts";
import manifest from "../package.json" with { type: "json" };
import { adaptersAt } from "./adapters.ts";
import { s3Uri } from "./aws/addresses.ts";
import { download } from "./aws/download.ts";
import { Conflict } from "./aws/errors.ts";
import type { ObjectVersion } from "./aws/objects.ts";
import { engineRunFor } from "./direction.ts";
import type { ObjectRequest } from "./events/shapes.ts";
import type { Invocation } from "./invocation.ts";
import type { MappingChoice } from "./mappings/stores.ts";
import { isArchiveKey, type ResultKeys } from "./publish/keys.ts";
import { CONVERSION_ID, PART_OF, Publication } from "./publish/publication.ts";
import {
  digest,
  isSettled,
  NO_OUTCOME,
  newReport,
  type ReportHead,
  reportedSource,
  type ServiceReport,
  type StoredReport,
  stampOf,
} from "./publish/reports.ts";
import type { Staged } from "./publish/staged-output.ts";
import { contentTypeOf, Staging } from "./publish/staging.ts";
import type { Started } from "./scale/route.ts";
import type { SizeGuard } from "./scale/too-large.ts";
import { chooseMapping, withRequestedMapping } from "./sources.ts";
import { taskOf } from "./task.ts";
import { logger, recordReport } from "./telemetry.ts";

function uriOf(staged: Staged | undefined): { uri: string } | undefined {
  return staged && { uri: s3Uri(staged.address) };
}

/** One try at converting one upload, up to its stored report. It throws Conflict and SourceReplaced. */
export class Run {
  readonly keys: ResultKeys;
  private readonly source: ObjectVersion;
  private readonly request: ObjectRequest;
  private readonly invocation: Invocation;
  private readonly publication: Publication;
  private staging: Staging | undefined;

  constructor(source: ObjectVersion, request: ObjectRequest, invocation: Invocation) {
    this.source = source;
    this.request = request;
    this.invocation = invocation;
    this.publication = new Publication(source, invocation.config, invocation.deadline.publishing.signal);
    this.keys = this.publication.keys;
  }

  /** Whether this run may have changed the output bucket, or left an upload open in it. */
  get leftTraces(): boolean {
    return this.publication.touched || (this.staging?.outputs.some((output) => output.mayHaveOrphan) ?? false);
  }

  /** Whether this run may have written results that must not outlast a deletion of its source. */
  get mustFollowDeletion(): boolean {
    return this.publication.touched && this.publication.followsDeletion;
  }

  /** `wary` says that an earlier run may have left traces, so the bucket is checked against the report. */
  async finish(wary: boolean): Promise<ServiceReport | Started> {
    const started = performance.now();
    const { source, invocation, publication } = this;
    const stored = await publication.storedReport();
    const request = withRequestedMapping(this.request, source, stored);
    const [choice, module] = await Promise.all([
      chooseMapping(source, request, invocation),
      invocation.config.adapters ? adaptersAt(invocation.config.adapters) : undefined,
    ]);
    const head = this.reportHead(choice, request, module?.sha256);

    let report = stored?.report;
    const known = report?.conversionId === head.conversionId && isSettled(report) && !request.force;
    if (report && stored && known && (!wary || (await publication.agreesWith(stored)))) {
      logger.info("Already reported", { conversionId: head.conversionId, source: head.source });
    } else {
      if ("error" in choice) report = await publication.fail(newReport(head, NO_OUTCOME, choice), stored);
      else {
        const { mapping, warnings } = choice;
        const task = taskOf(source, mapping, module?.adapters, invocation);
        const large = source.bytes > invocation.config.scaleOutBytes ? await import("./scale/route.ts") : undefined;
        const file = { source, task, head, warnings, replaces: stored?.etag, called: request.mustExist };
        const routed = await large?.route(file, invocation);
        // The execution sweeps when it ends. A sweep now could abort its uploads.
        if (routed && "status" in routed) return routed;
        report = await this.convert(head, task, warnings, routed, wary);
      }
      recordReport(report, Math.round(performance.now() - started));
    }
    if (wary || this.staging?.outputs.some((output) => output.inParts)) await publication.sweep();
    return report;
  }

  private reportHead(choice: MappingChoice, request: ObjectRequest, adaptersSha256: string | undefined): ReportHead {
    const broken = "error" in choice;
    // A mapping that does not load has no hash, so its fault stands for it.
    const identity = broken
      ? [choice.uri, choice.error.code, choice.error.message, choice.error.uri, choice.error.line]
      : [choice.mapping.uri, choice.mapping.sha256];
    const uri = broken ? choice.uri : choice.mapping.uri;
    return {
      conversionId: digest([stampOf(this.source), identity, adaptersSha256, manifest.version]),
      source: reportedSource(this.source),
      mapping: uri === undefined ? undefined : { uri, sha256: broken ? undefined : choice.mapping.sha256 },
      requestedMapping: request.mapping,
    };
  }

  /** An event's run starts over if a call has named another mapping while it was converting. */
  private async reportToReplace(head: ReportHead): Promise<StoredReport | undefined> {
    const stored = await this.publication.storedReport();
    const { mapping } = withRequestedMapping(this.request, this.source, stored);
    if (mapping !== head.requestedMapping) throw new Conflict(s3Uri(this.keys.report()));
    return stored;
  }

  private async convert(
    head: ReportHead,
    task: Task,
    warnings: Warning[],
    guard: SizeGuard | undefined,
    wary: boolean,
  ): Promise<ServiceReport> {
    const { source, keys, publication } = this;
    const { config, deadline, mappings } = this.invocation;
    const { signal } = deadline.converting;
    const staging = new Staging({ [CONVERSION_ID]: head.conversionId }, signal, tempFiles());
    this.staging = staging;
    const input = download(source, signal);
    let rejects: Staged | undefined;
    const conversion = await engineRunFor(source.key, {
      ...task,
      input: guard?.watch(input) ?? input,
      allowEmpty: config.allowEmptyInputs,
      maxPartPathBytes: keys.maxPartPathBytes(task.mapping.definition.output.formats),
      openOutput: (name) => {
        const address = keys.output(name);
        const mark = keys.markOf(address.key);
        const output = staging.open(address, contentTypeOf(name), mark ? { [PART_OF]: mark } : undefined);
        output.isIndex = name.isIndex === true;
        return output;
      },
      openRejects: (tooMany) => {
        const format = task.mapping.definition.errors.rejectsFormat;
        const address = tooMany ? keys.failedRejects(format) : keys.rejects(format);
        const output = staging.open(address, contentTypeOf({ format, gzip: false }));
        rejects = output;
        return output;
      },
    });
    // Parsing a workbook's XML makes far more short-lived objects than reading CSV does.
    const mayBeWorkbook = isArchiveKey(source.key);
    if (mayBeWorkbook) allowYoungGenerationToGrow(false);
    try {
      const error = await conversion.run().then(
        () => undefined,
        (fault: unknown) => {
          const thrown = guard?.explain(fault) ?? fault;
          if (thrown instanceof RowtreeError && thrown.kind !== "infrastructure") return thrown;
          signal.throwIfAborted();
          throw thrown;
        },
      );
      const outcome = conversion.outcome();
      const told = { ...outcome, warnings: [...warnings, ...outcome.warnings] };
      if (error) {
        mappings.forget(task.mapping);
        const badRows = error.code === "TOO_MANY_REJECTS" ? rejects : undefined;
        if (badRows) await staging.finish();
        const report = newReport(head, told, { error, rejects: uriOf(badRows) });
        return await publication.fail(report, await this.reportToReplace(head), badRows);
      }
      await staging.finish();
      const outputs = outcome.outputs.map((output) => ({
        format: output.format,
        uri: s3Uri(keys.output(output)),
        bytes: output.bytes,
      }));
      const report = newReport(head, told, { outputs, rejects: uriOf(rejects) });
      return await publication.succeed(staging.outputs, report, await this.reportToReplace(head), wary);
    } finally {
      if (mayBeWorkbook) allowYoungGenerationToGrow(true);
      // A body that is left unread would keep its connection. A read that is under way must not hold up the abort.
      void input.return(undefined).catch(() => {});
      await staging.discard();
    }
  }
}
