import { Unmarshalling } from "../../../../engine/tools/unmarshal/unmarshalling.ts";
import { inChunks, mappingOf, recorder, run } from "../../run/harness.ts";

/** Unmarshals in memory. A failure is returned as `error`. */
export async function attemptBack(yaml, document, { format = "xml", chunk = 65536, files, ...job } = {}) {
  const recording = recorder();
  const unmarshalling = new Unmarshalling({
    input: inChunks(Buffer.from(document), chunk),
    format,
    mapping: await mappingOf(yaml, files),
    openOutput: () => recording.job.openOutput({ format: "csv" }),
    temp: recording.job.temp,
    ...job,
  });
  const error = await unmarshalling.run().catch((thrown) => thrown);
  const outcome = unmarshalling.outcome();
  return { ...recording.result(), ...outcome, codes: outcome.warnings.map(({ code }) => code), error };
}

export async function back(yaml, document, options) {
  const result = await attemptBack(yaml, document, options);
  if (result.error) throw result.error;
  return result;
}

/** Convert, unmarshal, convert. */
export async function roundTrip(yaml, csv, format = "xml", options = {}) {
  const first = (await run(yaml, csv, { formats: [format] })).bytes[format];
  const middle = await back(yaml, first, { format, ...options });
  const second = await run(yaml, middle.bytes.csv, { formats: [format] });
  return { ...middle, first: String(first), second: second[format] };
}
