// What a worker thread runs: it converts the ranges that it is sent, and sends their pieces back.
import { on } from "node:events";
import { type MessagePort, parentPort } from "node:worker_threads";
import type { TempStorage } from "../engine/base/host.ts";
import type { SentRange } from "../engine/run/job.ts";
import { restoreMapping } from "../engine/run/mapping/load.ts";
import { convertInto, Piece } from "../engine/run/ranges/piece.ts";
import { RangeWorker } from "../engine/run/ranges/worker.ts";
import { Workspace } from "../engine/store/workspace.ts";
import type { Order, ThreadSetup } from "./crew.ts";
import { FileBlocks } from "./file-blocks.ts";
import { tempFiles } from "./temp-files.ts";

/** Pieces that outgrow memory cannot be sent, so the main thread converts that range itself. */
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
const known: Uint8Array[] = [];

for await (const [{ range, fresh, slabs }] of messages as AsyncIterable<Order[]>) {
  known.push(...fresh);
  const pieces = slabs.map((number) => new Piece(new Workspace(noFiles), known[number]));
  try {
    const result = await convertInto(worker, range, pieces);
    port.postMessage({ result, lengths: pieces.map((piece) => piece.held) } satisfies SentRange);
  } catch (error) {
    if (error !== TOO_LARGE_TO_SEND) throw error;
    port.postMessage(undefined);
  }
}
