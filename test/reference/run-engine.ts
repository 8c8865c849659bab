// The real engine, from text to text.
import { InputError } from "../../engine/base/errors.ts";
import { Conversion } from "../../engine/run/convert.ts";
import { loadMapping } from "../../engine/run/mapping/load.ts";
import { tempFiles } from "../../library/temp-files.ts";
import { LOOKUPS } from "./generate-rows.ts";

export function mappingOf(yaml) {
  const read = async (uri) => Buffer.from(LOOKUPS[uri.replace(".csv", "")]?.csv ?? yaml);
  return loadMapping("mapping.yaml", { resolve: (name) => name, read });
}

async function* chunksOf(bytes, size) {
  for (let start = 0; start < bytes.length; start += size) yield bytes.subarray(start, start + size);
}

/** Gives `{ outputs, rows, rejects, unmatched }` or `{ failure }`, as the reference interpreter does. */
export async function runEngine(mapping, csv, { chunkSize = 1 << 16, memoryBudget = undefined } = {}) {
  const outputs = {};
  let rejects = "";
  const sink = (keep) => {
    const chunks = [];
    return {
      write: async (chunk) => void chunks.push(Buffer.from(chunk)),
      end: async () => void keep(Buffer.concat(chunks).toString()),
    };
  };
  const conversion = new Conversion({
    input: chunksOf(Buffer.from(csv), chunkSize),
    mapping,
    context: { fileName: "input", now: new Date(0), params: {} },
    openOutput: ({ format, part }) => sink((text) => (outputs[part ?? format] = text)),
    openRejects: () => sink((text) => (rejects = text)),
    temp: tempFiles(),
    memoryBudget,
  });
  try {
    await conversion.run();
  } catch (error) {
    if (error instanceof InputError) return { failure: error.message };
    throw error;
  }
  const entries = rejects
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  const { rows, warnings } = conversion.outcome();
  return {
    outputs,
    rows,
    unmatched: warnings.find(({ code }) => code === "LOOKUP_UNMATCHED")?.count ?? 0,
    rejects: entries.map(({ line, code }) => ({
      line,
      takenAlong: ["GROUP_REJECTED", "DOCUMENT_REJECTED"].includes(code),
    })),
  };
}
