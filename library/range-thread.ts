// What a worker thread runs: it converts the ranges that it is sent, into memory shared with the main thread.
import { on } from "node:events";
import { type MessagePort, parentPort } from "node:worker_threads";
import type { TempStorage } from "../engine/base/host.ts";
import type { SentRange } from "../engine/run/job.ts";
import { restoreMapping } from "../engine/run/mapping/load.ts";
import { convertInto, Piece } from "../engine/run/ranges/piece.ts";
import { RangeWorker } from "../engine/run/ranges/worker.ts";
import { Workspace } from "../engine/store/workspace.ts";
import { FileBlocks } from "./file-blocks.ts";
import { tempFiles } from "./temp-files.ts";
import type { RangeRequest, ThreadSetup } from "./worker-pool.ts";

/** Output that outgrows its shared memory cannot be handed over, so the main thread converts that range itself. */
const TOO_LARGE_TO_SEND = new Error("too large to send");
const noFiles: TempStorage = {
  create() {
    throw TOO_LARGE_TO_SEND;
  },
};

const port = parentPort as MessagePort;
const messages = on(port, "message");
const [{ path, descriptor, mapping, division, ...settings }] = (await messages.next()).value as ThreadSetup[];
const task = {
  ...settings,
  mapping: "definition" in mapping ? mapping : await restoreMapping(mapping),
  temp: tempFiles(),
};
const worker = await RangeWorker.start(task, division, (offset) => new FileBlocks(path, descriptor, offset));
const knownSlabs: Uint8Array[] = [];

for await (const [{ range, newSlabs, slabs }] of messages as AsyncIterable<RangeRequest[]>) {
  knownSlabs.push(...newSlabs);
  const pieces = slabs.map((number) => new Piece(new Workspace(noFiles), knownSlabs[number]));
  try {
    const result = await convertInto(worker, range, pieces);
    port.postMessage({ result, lengths: pieces.map((piece) => piece.held) } satisfies SentRange);
  } catch (error) {
    if (error !== TOO_LARGE_TO_SEND) throw error;
    port.postMessage(undefined);
  }
}
