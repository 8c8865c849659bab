// Adds the ranges up, and opens an upload for each output. The parts are then copied side by side.
import type { CompletedPart } from "@aws-sdk/client-s3";
import { RowtreeError } from "../../engine/base/errors.ts";
import type { Sink } from "../../engine/base/host.ts";
import { type Outcome, type Report, type ReportedError, reportedError } from "../../engine/base/report.ts";
import { type Envelope, Join } from "../../engine/run/ranges/join.ts";
import { Work } from "../../engine/run/work.ts";
import { type S3Address, s3Uri } from "../aws/addresses.ts";
import { download } from "../aws/download.ts";
import { lostRace } from "../aws/errors.ts";
import { inParallel } from "../aws/in-parallel.ts";
import { copyPart, createUpload, type Upload, uploadPart } from "../aws/multipart.ts";
import { CONVERSION_ID } from "../publish/publication.ts";
import { contentTypeOf, Staging } from "../publish/staging.ts";
import type { Piece } from "./folder.ts";
import type { Job } from "./job.ts";
import { layOut, lengthOf, type Part, type Slice, wholeOf } from "./parts.ts";
import { PIECE_TYPE, type RangeItem, surveyRanges, type VerifiedRange } from "./ranges.ts";

/** As many as one function copies at once. */
const PARTS_PER_BATCH = 16;

/** How the conversion ends. It is made anew, in a further round, if another run aborts its uploads. */
export interface Joined {
  outcome: Outcome;
  result: Pick<Report, "outputs" | "rejects"> | { error: ReportedError; rejects?: Report["rejects"] };
  uploads: { upload: Upload; parts: Part[] }[];
}

/** Some parts of one upload, by their places in `Joined`. */
export type BatchItem = [upload: number, firstPart: number];

interface Target {
  address: S3Address;
  contentType: string;
  parts: Part[];
}

export const joinedFile = (round: number): string => `joined/${round}.json`;
export const batchFile = (round: number, item: BatchItem): string => `joined/${round}-${item.join("-")}.json`;

export function batchesOf({ uploads }: Joined): BatchItem[] {
  return uploads.flatMap(({ parts }, upload) =>
    [...parts.keys()].filter((index) => index % PARTS_PER_BATCH === 0).map((index): BatchItem => [upload, index]),
  );
}

/** Joins the ranges, or gives those that must be converted first. */
export async function joinRanges(job: Job, round: number): Promise<Joined | { wanted: RangeItem[] }> {
  const earlier = await job.folder.read<Joined>(joinedFile(round));
  if (earlier) return earlier;
  const work = new Work(await job.task());
  const targets: Target[] = [];
  let result: Joined["result"];
  try {
    const survey = await surveyRanges(job);
    if ("wanted" in survey) return survey;
    result = await addUp(job, work, survey.ranges, targets);
  } catch (error) {
    if (!(error instanceof RowtreeError) || error.kind === "infrastructure") throw error;
    targets.length = 0;
    const hasRejects = error.code === "TOO_MANY_REJECTS" && work.log.counts.rejected > 0;
    const rejects = hasRejects
      ? await addRejects(job, work, job.keys.failedRejects(work.rejectsFormat), targets)
      : undefined;
    result = { error: reportedError(error), rejects };
  } finally {
    work.session.close();
  }
  const metadata = { [CONVERSION_ID]: job.file.head.conversionId };
  const joined: Joined = { outcome: work.outcome([]), result, uploads: [] };
  for (const { address, contentType, parts } of targets) {
    joined.uploads.push({ upload: await createUpload(address, { contentType, metadata }, job.signal), parts });
  }
  return job.folder.writeOnce(joinedFile(round), joined);
}

async function addUp(job: Job, work: Work, ranges: VerifiedRange[], targets: Target[]): Promise<Joined["result"]> {
  const { keys, signal } = job;
  const join = await Join.elsewhere(work, job.file.division);
  for (const { converted, line } of ranges) {
    const { result, rejects } = converted;
    await join.add(result, line, () => (rejects ? download(rejects, signal) : []));
  }
  work.log.checkShare();

  const outputs: Report["outputs"] = [];
  for (const [index, format] of work.formats.entries()) {
    const name = { format, gzip: false };
    const pieces = ranges.flatMap(({ converted }) => converted.pieces[index] ?? []);
    const slices = await enclose(job, `joined/${index}`, join.envelopes[index], pieces);
    targets.push({ address: keys.output(name), contentType: contentTypeOf(name), parts: layOut(slices) });
    outputs.push({ format, uri: s3Uri(keys.output(name)), bytes: lengthOf(slices) });
  }
  if (work.log.counts.rejected === 0) return { outputs };
  return { outputs, rejects: await addRejects(job, work, keys.rejects(work.rejectsFormat), targets) };
}

async function addRejects(job: Job, work: Work, address: S3Address, targets: Target[]): Promise<{ uri: string }> {
  const parts = layOut(await store(job, "joined/rejects", (sink) => work.writeRejects(sink)));
  targets.push({ address, contentType: contentTypeOf({ format: work.rejectsFormat, gzip: false }), parts });
  return { uri: s3Uri(address) };
}

async function enclose(job: Job, name: string, envelope: Envelope, pieces: Piece[]): Promise<Slice[]> {
  const markup = (end: string, bytes: Buffer): Promise<Slice[]> =>
    store(job, `${name}.${end}`, (sink) => sink.write(bytes).then(() => sink.end()));
  const slices = pieces.map(wholeOf);
  if (slices.length > 0) {
    const { bytes, skip } = envelope.head();
    slices[0].from = skip;
    slices.unshift(...(await markup("head", bytes)));
  }
  return [...slices, ...(await markup("tail", envelope.tail()))];
}

/** Makes a piece of what `write` writes, unless that is nothing. */
async function store(job: Job, name: string, write: (sink: Sink) => Promise<void>): Promise<Slice[]> {
  const staging = new Staging({}, job.signal);
  try {
    const output = staging.open(job.folder.at(name), PIECE_TYPE);
    await write(output);
    await staging.finish();
    return output.bytes > 0 ? [wholeOf(await job.folder.keep(output, output.bytes))] : [];
  } finally {
    await staging.discard();
  }
}

export async function copyBatch(job: Job, round: number, item: BatchItem): Promise<void> {
  const [index, first] = item;
  const { upload, parts } = (await job.folder.need<Joined>(joinedFile(round))).uploads[index];
  const completed: CompletedPart[] = [];
  try {
    await inParallel(parts.slice(first, first + PARTS_PER_BATCH).entries(), async ([offset, part]) => {
      completed[offset] = await sendPart(upload, first + offset + 1, part, job.signal);
    });
  } catch (error) {
    // Another run has taken the upload for an abandoned one. Publishing will miss this batch, and start a new round.
    if (lostRace(error)) return;
    throw error;
  }
  await job.folder.writeOnce(batchFile(round, item), completed);
}

async function sendPart(upload: Upload, number: number, part: Part, signal: AbortSignal): Promise<CompletedPart> {
  if ("copy" in part) return copyPart(upload, number, part.copy.piece, part.copy, signal);
  const body = Buffer.alloc(lengthOf(part.merge));
  let filled = 0;
  for (const slice of part.merge) {
    for await (const chunk of download(slice.piece, signal, slice)) {
      body.set(chunk, filled);
      filled += chunk.length;
    }
  }
  return uploadPart(upload, number, body, signal);
}
