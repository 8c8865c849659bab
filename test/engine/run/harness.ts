import { Conversion } from "../../../engine/run/convert.ts";
import { loadMapping } from "../../../engine/run/mapping/load.ts";
import { tempFiles } from "../../../library/temp-files.ts";

export function mappingOf(yaml, files = {}) {
  const all = { ...files, "m.yaml": `version: 1\n${yaml}` };
  return loadMapping("m.yaml", {
    resolve: (name) => name,
    read: async (uri) => (uri in all ? Buffer.from(all[uri]) : undefined),
  });
}

export async function* inChunks(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** Sinks that keep what they get, by part or format, and temporary files that are counted. */
export function recorder() {
  const chunks = new Map();
  const temp = { opened: 0, closed: 0 };
  const sink = (name) => {
    chunks.set(name, []);
    return { write: async (chunk) => void chunks.get(name).push(Buffer.from(chunk)), end: async () => {} };
  };
  const create = () => {
    const file = tempFiles().create();
    temp.opened++;
    const close = () => {
      temp.closed++;
      file.close();
    };
    return { ...file, close };
  };
  return {
    job: {
      context: { fileName: "input", now: new Date("2026-12-21T08:00:00Z"), params: {} },
      openOutput: ({ format, part }) => sink(part ?? format),
      openRejects: () => sink("rejects"),
      temp: { create },
    },
    result() {
      const bytes = Object.fromEntries([...chunks].map(([name, list]) => [name, Buffer.concat(list)]));
      const { rejects = "", ...texts } = Object.fromEntries(
        Object.entries(bytes).map(([name, all]) => [name, String(all)]),
      );
      return { ...texts, texts, bytes, temp, rejects: rejects.split("\n").filter(Boolean).map(JSON.parse) };
    },
  };
}

/** Converts in memory. A failure is returned as `error`, beside what was done by then. */
export async function attempt(yaml, csv, { files, chunk = 65536, ...job } = {}) {
  const recording = recorder();
  const mapping = await mappingOf(yaml, files);
  const conversion = new Conversion({ ...recording.job, input: inChunks(Buffer.from(csv), chunk), mapping, ...job });
  const error = await conversion.run().catch((thrown) => thrown);
  return { ...recording.result(), ...conversion.outcome(), error };
}

export async function run(yaml, csv, options) {
  const result = await attempt(yaml, csv, options);
  if (result.error) throw result.error;
  return result;
}

export const COMPACT = "output: { indent: 0, declaration: false }\n";

export async function faultsOf(yaml) {
  return mappingOf(yaml).then(
    () => [],
    (error) => error.faults,
  );
}
