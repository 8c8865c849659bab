// The thread that runs the engine, so that the server stays free to answer, and to cancel what takes too long.
import { parentPort } from "node:worker_threads";
import { RowtreeError } from "../engine/base/errors.ts";
import { describeRecipes } from "../engine/language/recipes/catalogue.ts";
import { completionsAt } from "./completion.ts";
import { type ConversionResult, convertAll } from "./convert.ts";
import { applyEdit } from "./edits/apply.ts";
import { check } from "./preview/check.ts";
import { distinctCells } from "./preview/distinct-cells.ts";
import { preview } from "./preview/draft.ts";
import { Project, type ProjectFiles } from "./project.ts";
import type { ConversionEvent, Failure, WorkerCalls } from "./protocol.ts";
import { start, suggestionsFor } from "./target/start.ts";
import { targetOf } from "./target/target.ts";

export interface Jobs extends WorkerCalls {
  convert(request: { text: string; folder: string }): ConversionResult;
}

/** A worker has one job at a time. */
export type ToWorker = { job: keyof Jobs; request: unknown; files: ProjectFiles } | "cancel";
export type FromWorker = { answer: unknown } | { failure: Failure } | { event: ConversionEvent };

function tell(message: FromWorker): void {
  parentPort?.postMessage(message);
}

const JOBS: {
  [Name in keyof Jobs]: (project: Project, request: Parameters<Jobs[Name]>[0]) => Promise<ReturnType<Jobs[Name]>>;
} = {
  preview,
  check,
  distinctCells,
  target: targetOf,
  complete: completionsAt,
  suggest: (project, { text }) => suggestionsFor(project, text),
  start: async (project, { text, from }) => ({ text: await start(project, text, from) }),
  edit: (project, { text, edit }) => applyEdit(project, text, edit),
  recipes: async () => (await describeRecipes()).map(({ name, title }) => ({ name, title })),
  convert: (project, request) => convertAll(project, request, (event) => tell({ event })),
};

let running = new AbortController();

parentPort?.on("message", async (message: ToWorker) => {
  if (message === "cancel") return running.abort();
  running = new AbortController();
  try {
    tell({ answer: await JOBS[message.job](new Project(message.files, running.signal), message.request as never) });
  } catch (error) {
    if (error instanceof RowtreeError)
      tell({ failure: { code: error.code, message: error.message, hint: error.hint } });
    else tell({ failure: { code: "INTERNAL", message: `unexpected failure: ${error}`, hint: (error as Error).stack } });
  }
});
