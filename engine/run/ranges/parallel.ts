// Converts one file's ranges side by side on one machine, and writes their pieces in order.

import { headNeedsTotals } from "../../codegen/steps/step.ts";
import type { Executable } from "../executable.ts";
import type { RangeHelper, Threads } from "../job.ts";
import type { SinkWriter } from "../sink-writer.ts";
import type { Work } from "../work.ts";
import { type Envelope, Join } from "./join.ts";
import { convertInto, type HeldRange, Piece, PiecePool } from "./piece.ts";
import type { Division, Range } from "./range.ts";
import { verified } from "./verify.ts";
import { RangeWorker } from "./worker.ts";

/** A cut that is found within so much has cost next to nothing. */
const SHORT_LOOK_BYTES = 16 * 1024;

/** Gives undefined for a range that it cannot take. */
type Lane = (range: Range) => Promise<HeldRange | undefined>;

export async function convertInParallel(
  work: Work,
  executable: Executable,
  division: Division,
  threads: Threads,
  sinks: SinkWriter[],
): Promise<void> {
  const { workspace } = work.session;
  const helpers = threads.start(division);
  const stop = new AbortController();
  const task = {
    ...work.task,
    signal: AbortSignal.any([stop.signal, ...(work.task.signal ? [work.task.signal] : [])]),
  };
  const pool = new PiecePool(workspace);
  const newPieces = (): Piece[] => Array.from({ length: sinks.length + 1 }, () => pool.take());
  const drop = ({ pieces }: Pick<HeldRange, "pieces">): void => {
    for (const piece of pieces.toReversed()) pool.giveBack(piece);
  };
  const convertHere = async (worker: RangeWorker, range: Range): Promise<HeldRange> => {
    const pieces = newPieces();
    return { result: await convertInto(worker, range, pieces), pieces };
  };
  let repairer: RangeWorker | undefined;
  const redo = async (range: Range): Promise<HeldRange> => {
    repairer ??= await RangeWorker.start(task, division, threads.read);
    return convertHere(repairer, range);
  };
  const remote =
    (helper: RangeHelper): Lane =>
    async (range) => {
      const pieces = newPieces();
      const done = await helper.convert(
        range,
        pieces.map((piece) => piece.slab),
      );
      if (!done) return void drop({ pieces });
      for (const [index, piece] of pieces.entries()) piece.held = done.lengths[index];
      return { result: done.result, pieces };
    };
  const underWay = new Set<Promise<unknown>>();
  try {
    const local = await RangeWorker.start(task, division, threads.read);
    // A helper always has a second range waiting, since this thread hears of the first one's end only between its own.
    const lanes: Lane[] = [(range) => convertHere(local, range), ...helpers.map(remote), ...helpers.map(remote)];
    const join = new Join(work, executable);
    const writers = sinks.map((sink, format) => {
      return new PieceWriter(
        sink,
        join.envelopes[format],
        headNeedsTotals(executable.checked.programs[format]) ? new Piece(workspace, new Uint8Array(0)) : undefined,
      );
    });
    const guesses = inOrder(rangesOf(local, division, threads), lanes, redo, underWay);
    for await (const { converted, line } of verified<HeldRange>(guesses, division.layout, { redo, drop })) {
      const { result, pieces } = converted;
      await join.add(result, line, () => pieces[sinks.length].chunks());
      for (const [format, writer] of writers.entries()) await writer.add(pieces[format]);
      drop(converted);
      threads.onProgress?.(result.end);
    }
    work.log.checkShare();
    for (const writer of writers) await writer.end();
  } finally {
    stop.abort();
    await Promise.all(helpers.map((helper) => helper.close()));
    await Promise.allSettled(underWay);
  }
}

async function* rangesOf(worker: RangeWorker, { layout }: Division, threads: Threads): AsyncGenerator<Range> {
  const { size, rangeBytes } = threads;
  let range = { from: layout.dataOffset, firstLine: layout.dataLine as number | undefined };
  for (let stride = rangeBytes, offset = range.from + stride; offset < size; offset += stride) {
    const cut = await worker.findCut(offset, size);
    // Where groups are long, so is the look for a cut, and it must stay a small part of the work.
    stride = cut === undefined ? 2 * stride : Math.max(rangeBytes, 4 * (cut - offset - SHORT_LOOK_BYTES));
    if (cut === undefined || cut <= range.from) continue;
    yield { ...range, until: cut, last: false };
    range = { from: cut, firstLine: undefined };
  }
  yield { ...range, until: size, last: true };
}

/** Hands each range to a free lane, staying only a little ahead of whoever takes the results. */
async function* inOrder(
  ranges: AsyncIterator<Range>,
  lanes: Lane[],
  fallback: (range: Range) => Promise<HeldRange>,
  underWay: Set<Promise<unknown>>,
): AsyncGenerator<HeldRange> {
  const free = [...lanes];
  const waiting: ((lane: Lane) => void)[] = [];
  const queue: { range: Range; done: ReturnType<Lane> }[] = [];
  const run = async (range: Range): ReturnType<Lane> => {
    const lane = free.shift() ?? (await new Promise<Lane>((resolve) => waiting.push(resolve)));
    try {
      return await lane(range);
    } finally {
      (waiting.shift() ?? ((idle: Lane) => free.push(idle)))(lane);
    }
  };
  for (;;) {
    while (queue.length < lanes.length * 2) {
      const next = await ranges.next();
      if (next.done) break;
      const done = run(next.value);
      // Its failure is met when its turn comes.
      const settled: Promise<boolean> = done.catch(() => {}).then(() => underWay.delete(settled));
      underWay.add(settled);
      queue.push({ range: next.value, done });
    }
    const first = queue.shift();
    if (!first) return;
    yield (await first.done) ?? (await fallback(first.range));
  }
}

/** Puts one format's pieces inside its envelope. */
class PieceWriter {
  private readonly sink: SinkWriter;
  private readonly envelope: Envelope;
  /** Holds all the pieces, where the head cannot be written before the last is known. */
  private readonly backlog: Piece | undefined;
  private started = false;

  constructor(sink: SinkWriter, envelope: Envelope, backlog: Piece | undefined) {
    this.sink = sink;
    this.envelope = envelope;
    this.backlog = backlog;
  }

  async add(piece: Piece): Promise<void> {
    for (const chunk of piece.chunks()) await (this.backlog ?? this).write(chunk);
  }

  async write(chunk: Buffer): Promise<void> {
    if (this.started) return this.sink.write(chunk);
    const { bytes, skip } = this.envelope.head();
    this.started = true;
    await this.sink.write(bytes);
    await this.sink.write(chunk.subarray(skip));
  }

  async end(): Promise<void> {
    for (const chunk of this.backlog?.chunks() ?? []) await this.write(chunk);
    await this.sink.write(this.envelope.tail());
    await this.sink.end();
  }
}
