// Converts the first rows with the real engine, into memory. Bad rows are set aside, so that all of them are found.
import { type BadValue, RowtreeError } from "../../engine/base/errors.ts";
import type { Format } from "../../engine/base/formats.ts";
import type { Outcome } from "../../engine/base/report.ts";
import type { ErrorSettings } from "../../engine/language/error-settings.ts";
import { Conversion } from "../../engine/run/convert.ts";
import type { Hooks } from "../../engine/run/job.ts";
import type { BareMapping } from "../../engine/run/mapping/mapping.ts";
import { tempFiles } from "../../library/temp-files.ts";
import type { Project } from "../project.ts";
import { firstRows } from "./first-rows.ts";

export interface Trial {
  documents: { name: string; chunks: Buffer[] }[];
  rejects: { line: number; fault: BadValue }[];
  /** The lines that `where` leaves out. */
  filtered: number[];
  outcome: Outcome;
  /** What would fail the file, whatever is set aside. */
  failure: RowtreeError | undefined;
  isWhole: boolean;
}

const MAX_BYTES = 32 * 2 ** 20;

export async function runTrial(
  project: Project,
  mapping: BareMapping,
  { rows, formats, plan }: { rows: number; formats?: Format[]; plan?: Hooks["plan"] },
): Promise<Trial> {
  const { definition } = mapping;
  const source = project.source();
  const found: Omit<Trial, "outcome"> = { documents: [], rejects: [], filtered: [], failure: undefined, isWhole: true };
  const errors: ErrorSettings = { ...definition.errors, maxRejects: { rows: Infinity }, reject: "row", fatal: [] };
  const onCut = (): void => {
    found.isWhole = false;
  };
  let bytes = 0;
  const conversion = new Conversion({
    mapping: { ...mapping, definition: { ...definition, errors, output: { ...definition.output, gzip: false } } },
    context: { fileName: source.fileName, now: new Date(), params: project.files.params },
    formats,
    adapters: await project.adapters(),
    temp: tempFiles(),
    signal: project.signal,
    input: source.chunks,
    hooks: {
      input: (opened) => ({ ...opened, batches: () => firstRows(opened.batches(), rows, onCut) }),
      plan,
      filtered: (line) => found.filtered.push(line),
      rejected: (line, fault) => found.rejects.push({ line, fault }),
    },
    openOutput({ part, format }) {
      const chunks: Buffer[] = [];
      found.documents.push({ name: part ?? `${source.fileName}.${format}`, chunks });
      return {
        async write(chunk) {
          bytes += chunk.length;
          if (bytes > MAX_BYTES) throw tooLarge();
          chunks.push(Buffer.from(chunk));
        },
        async end() {},
      };
    },
  });
  try {
    await conversion.run();
  } catch (error) {
    if (!(error instanceof RowtreeError)) throw error;
    found.failure = error;
  }
  return { ...found, outcome: conversion.outcome() };
}

function tooLarge(): RowtreeError {
  const message = `the first rows write more than ${MAX_BYTES / 2 ** 20} MiB, which is too much to show`;
  return new RowtreeError("mapping", "PREVIEW_TOO_LARGE", message, { hint: "Convert still writes all of it." });
}
