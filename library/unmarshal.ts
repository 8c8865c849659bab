import type { RowtreeError } from "../engine/base/errors.ts";
import { FORMATS, type Format } from "../engine/base/formats.ts";
import type { Report } from "../engine/base/report.ts";
import { builtInMapping } from "../engine/run/mapping/load.ts";
import type { Mapping as EngineMapping } from "../engine/run/mapping/mapping.ts";
import type { Unmarshalling } from "../engine/tools/unmarshal/unmarshalling.ts";
import { callError, checkKeys } from "./call-errors.ts";
import { type Input, type InputSource, sourceOf } from "./input.ts";
import { protectFiles } from "./local-conversion.ts";
import { localReport } from "./local-report.ts";
import { engineMapping, isMapping, type Mapping } from "./mapping.ts";
import { type Destination, Destinations, formatOfPath, isDestination, isGzipPath } from "./output/destinations.ts";
import { abortableSource, owningStreams } from "./streams.ts";
import { tempFiles } from "./temp-files.ts";

export interface UnmarshalOptions {
  /** From `loadMapping`. Without one, or if it has no `document`, each record is flattened to columns. */
  mapping?: Mapping;
  /** By default it is taken from a path's extension, or else detected from the start of the document. */
  format?: Format;
  /** Put an apostrophe before a cell that a spreadsheet would run as a formula. True by default. */
  escapeFormulas?: boolean;
  /** The path of the records to flatten, such as `channel/item`. By default it is guessed, with a warning. */
  record?: string;
  /** Start the CSV with a byte-order mark, by which Excel knows UTF-8. */
  bom?: boolean;
  signal?: AbortSignal;
}

const OPTIONS: Record<keyof UnmarshalOptions, true> = {
  mapping: true,
  format: true,
  escapeFormulas: true,
  record: true,
  bom: true,
  signal: true,
};

/** Reads XML, JSON or JSON Lines, and writes CSV. Paths and streams are treated as by `convert`. */
export function unmarshal(input: Input, output: Destination, options: UnmarshalOptions = {}): Promise<Report> {
  return owningStreams([input, output], options?.signal, async () => {
    if (isMapping(options))
      throw callError("BAD_CALL", "a mapping is one of the options of unmarshal", "Pass { mapping }.");
    checkKeys(options, OPTIONS, "the options of unmarshal");
    const { format, record, signal } = options;
    if (!isDestination(output)) throw callError("BAD_CALL", "the output is not a path or a Node stream");
    if (format !== undefined && !FORMATS.includes(format))
      throw callError("BAD_CALL", `the option format must be one of ${FORMATS.join(", ")}`);
    for (const key of ["escapeFormulas", "bom"] as const) {
      if (options[key] !== undefined && typeof options[key] !== "boolean")
        throw callError("BAD_CALL", `the option ${key} must be true or false`);
    }
    if (record !== undefined && typeof record !== "string")
      throw callError("BAD_CALL", "the option record must be a path, such as channel/item");
    const source = sourceOf(input);
    const mapping = options.mapping === undefined ? await builtInMapping() : engineMapping(options.mapping);
    const work = new LocalUnmarshalling(source.uri, new Destinations());
    await work.run(abortableSource(source, signal), mapping, output, options);
    return work.report();
  });
}

/** @internal */
export class LocalUnmarshalling {
  private readonly uri: string;
  private readonly destinations: Destinations;
  private source: InputSource | undefined;
  private mapping: EngineMapping | undefined;
  private work: Unmarshalling | undefined;
  private outputUri = "";

  constructor(uri: string, destinations: Destinations) {
    this.uri = uri;
    this.destinations = destinations;
  }

  async run(
    source: InputSource,
    mapping: EngineMapping,
    output: Destination,
    options: Omit<UnmarshalOptions, "mapping">,
  ): Promise<void> {
    const { destinations } = this;
    const { escapeFormulas, record, bom, signal } = options;
    this.source = source;
    this.mapping = mapping;
    try {
      const { Unmarshalling } = await import("../engine/tools/unmarshal/unmarshalling.ts");
      protectFiles(destinations, source, mapping);
      const target = destinations.single(output);
      this.outputUri = target.uri();
      this.work = new Unmarshalling({
        input: source.chunks,
        format: options.format ?? formatOfPath(source.uri),
        mapping,
        openOutput: () => target.open(),
        temp: tempFiles(),
        escapeFormulas,
        record,
        bom,
        gzip: isGzipPath(output),
        signal,
      });
      await this.work.run();
      signal?.throwIfAborted();
      await destinations.publish();
    } finally {
      destinations.discard();
    }
  }

  report(error?: RowtreeError): Report {
    const outcome = this.work?.outcome();
    const outputs = outcome?.outputs.map(({ format, bytes }) => ({ format, uri: this.outputUri, bytes })) ?? [];
    return localReport(this.uri, this.source, this.mapping, { ...outcome, outputs }, error);
  }
}
