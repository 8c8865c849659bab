// Cuts the file, converts one range, and finds out which ranges are still to be converted.
import { type Range, type RangeResult, rangesBetween } from "../../engine/run/ranges/range.ts";
import { verified } from "../../engine/run/ranges/verify.ts";
import { inParallel } from "../aws/in-parallel.ts";
import type { StagedOutput } from "../publish/staged-output.ts";
import { Staging } from "../publish/staging.ts";
import type { Piece } from "./folder.ts";
import type { Job } from "./job.ts";
import { inMegabytes, isBeyondReach, tooLarge } from "./too-large.ts";

/** With its output, a few seconds of a function's network. */
const RANGE_BYTES = 128 * 1024 * 1024;
const FEWEST_RANGES = 8;
/** Their list must fit a state's 256 KiB, and their pieces an object's 10,000 parts. */
const MOST_RANGES = 4000;

const CUTS_FILE = "cuts.json";
export const PIECE_TYPE = "application/octet-stream";

/** A range as the state machine lists it. */
export type RangeItem = [from: number, until: number, firstLine?: number];

export interface StoredRange {
  result: RangeResult;
  /** By format; null where it is empty. */
  pieces: (Piece | null)[];
  rejects?: Piece;
}

export interface VerifiedRange {
  converted: StoredRange;
  line: number;
}

const nameOf = (item: RangeItem): string => `ranges/${item.join("-")}`;

/** Where to look for cuts. */
export function cutOffsets(dataOffset: number, size: number): number[] {
  const length = size - dataOffset;
  const count = Math.min(Math.max(Math.ceil(length / RANGE_BYTES), FEWEST_RANGES), MOST_RANGES);
  return Array.from({ length: count - 1 }, (_, index) => dataOffset + Math.floor((length / count) * (index + 1)));
}

async function findCuts(job: Job): Promise<number[]> {
  const worker = await job.worker();
  const offsets = cutOffsets(job.file.division.layout.dataOffset, job.source.bytes);
  const cuts: number[] = [];
  await inParallel(offsets.entries(), async ([index, offset]) => {
    const cut = await worker.findCut(offset, offsets[index + 1] ?? job.source.bytes);
    if (cut !== undefined) cuts.push(cut);
  });
  return cuts;
}

export async function convertRange(job: Job, item: RangeItem): Promise<void> {
  const { folder, source, file } = job;
  const { dataOffset, dataLine } = file.division.layout;
  const [from, until, firstLine = from === dataOffset ? dataLine : undefined] = item;
  const worker = await job.worker();
  const staging = new Staging({}, job.signal);
  const outputs = new Map<number | "rejects", StagedOutput>();
  const open = (kind: number | "rejects"): StagedOutput => {
    const output = staging.open(folder.at(`${nameOf(item)}.${kind}`), PIECE_TYPE);
    outputs.set(kind, output);
    return output;
  };
  const keep = async (kind: number | "rejects"): Promise<Piece | undefined> => {
    const output = outputs.get(kind);
    return output?.bytes ? folder.keep(output, output.bytes) : undefined;
  };
  try {
    const range = { from, until, firstLine, last: until === source.bytes };
    const result = await worker.convert(range, { open, openRejects: () => open("rejects") });
    await staging.finish();
    const stored: StoredRange = { result, pieces: [], rejects: await keep("rejects") };
    if (!result.failure) for (const format of worker.formats.keys()) stored.pieces.push((await keep(format)) ?? null);
    await folder.writeOnce(`${nameOf(item)}.json`, stored);
  } finally {
    await staging.discard();
  }
}

/**
 * The ranges that make up the file, or else those that have to be converted first: at the start all, and later any
 * that did not start where the one before ended. The walk goes on past a missing range as if that ended at its cut,
 * so that all repairs are made side by side.
 */
export async function surveyRanges(job: Job): Promise<{ wanted: RangeItem[] } | { ranges: VerifiedRange[] }> {
  const { folder, source } = job;
  const { layout } = job.file.division;
  const cuts = await folder.read<number[]>(CUTS_FILE);
  const guesses = rangesBetween(cuts ?? (await folder.writeOnce(CUTS_FILE, await findCuts(job))), layout, source.bytes);
  if (!cuts) return { wanted: withinReach(guesses.map(itemOf), job) };

  const stored = new Map<string, StoredRange | undefined>();
  const read = async (item: RangeItem): Promise<StoredRange | undefined> => {
    const name = `${nameOf(item)}.json`;
    if (!stored.has(name)) stored.set(name, await folder.read(name));
    return stored.get(name);
  };
  await inParallel(guesses, async (guess) => void (await read(itemOf(guess))));

  const wanted: RangeItem[] = [];
  let linesKnown = true;
  const find = async (range: Range): Promise<StoredRange> => {
    const found = await read(itemOf(range));
    if (!found) {
      wanted.push(itemOf(range));
      linesKnown = false;
      return standIn(range);
    }
    const { namesLines, range: done } = found.result;
    if (!namesLines || range.firstLine === undefined || done.firstLine === range.firstLine) return found;
    const item: RangeItem = [range.from, range.until, range.firstLine];
    const exact = linesKnown ? await read(item) : undefined;
    if (linesKnown && !exact) wanted.push(item);
    return exact ?? { ...found, result: { ...found.result, range } };
  };
  async function* firstTries(): AsyncIterable<StoredRange> {
    for (const guess of guesses) yield await find(guess);
  }
  const ranges: VerifiedRange[] = [];
  for await (const range of verified(firstTries(), layout, { redo: find, drop: () => {} })) ranges.push(range);
  return wanted.length > 0 ? { wanted: withinReach(wanted.slice(0, MOST_RANGES), job) } : { ranges };
}

function itemOf({ from, until }: Range): RangeItem {
  return [from, until];
}

function withinReach(items: RangeItem[], { invocation }: Job): RangeItem[] {
  const long = items.find(([from, until]) => isBeyondReach(until - from, invocation.deadline.convertingMs));
  if (!long) return items;
  throw tooLarge(
    `the ${inMegabytes(long[1] - long[0])} from byte ${long[0]} are too large for one function, and no place to cut them was found`,
    "A file is cut only between the groups of its outermost repeat. Use smaller groups, or upload several files.",
  );
}

function standIn(range: Range): StoredRange {
  const result: RangeResult = {
    range,
    end: Math.max(range.from, range.until),
    lines: 0,
    rows: { read: 0, converted: 0, rejected: 0, skipped: 0 },
    hasRejects: false,
    bytes: [],
    totals: "",
    totalFailures: [],
    warnings: [],
    namesLines: false,
    failedInLastGroup: false,
  };
  return { result, pieces: [] };
}
