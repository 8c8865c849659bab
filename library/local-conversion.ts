// One conversion on this machine, from a source to files or streams, with its report.
import type { RowtreeError } from "../engine/base/errors.ts";
import type { Format } from "../engine/base/formats.ts";
import type { Adapters } from "../engine/base/host.ts";
import type { Report } from "../engine/base/report.ts";
import { Conversion } from "../engine/run/convert.ts";
import { restoreMapping } from "../engine/run/mapping/load.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { callError } from "./call-errors.ts";
import type { InputSource } from "./input.ts";
import { localReport } from "./local-report.ts";
import {
  type Destination,
  type Destinations,
  destinationsByFormat,
  isGzipPath,
  type Output,
} from "./output/destinations.ts";
import type { OutputTarget } from "./output/target.ts";
import { tempFiles } from "./temp-files.ts";
import { type FileThreads, threadsOf } from "./threads.ts";
import type { Validator } from "./validator.ts";
import type { WorkerThread } from "./worker-pool.ts";

export interface ConversionOptions {
  /** The format for a single output. By default it is taken from a path's extension, or else from the mapping. */
  format?: Format;
  /** What `param("name")` gives. */
  params?: Readonly<Record<string, string>>;
  /** The functions that fields name with `adapter`. */
  adapters?: Adapters;
  /** What `fileName()` gives. By default the input's name, without folder or extension. */
  fileName?: string;
  /** What `now()` gives. */
  now?: Date;
  /** Takes the rows that are set aside: a JSON line for each, or CSV if `errors.rejectsFormat` says so. */
  rejects?: Destination;
  /** Bytes of rows and keys to hold in memory before temporary files take them. */
  memoryBudget?: number;
  /** The most threads to use for a path, 1 by default. With "auto", a large file uses the cores. */
  jobs?: number | "auto";
  signal?: AbortSignal;
}

/** @internal */
export class LocalConversion {
  /** Checks the XML before it is published. */
  validator: Validator | undefined;
  /** Workers that were started before the conversion. Whoever started them closes them. */
  runningThreads: WorkerThread[] = [];
  private readonly uri: string;
  private readonly destinations: Destinations;
  private source: InputSource | undefined;
  private mapping: Mapping | undefined;
  private conversion: Conversion | undefined;
  private targets = new Map<Format, OutputTarget>();
  private rejects: OutputTarget | undefined;

  /** The source and the mapping are passed only to `run`, so that a failure to open them has a report too. */
  constructor(uri: string, destinations: Destinations) {
    this.uri = uri;
    this.destinations = destinations;
  }

  async run(source: InputSource, loaded: Mapping, output: Output, options: ConversionOptions): Promise<void> {
    const { destinations, validator } = this;
    const { fileName = source.fileName, now = new Date(), params = {}, adapters, memoryBudget, jobs, signal } = options;
    this.source = source;
    this.mapping = loaded;
    let threads: FileThreads | undefined;
    try {
      signal?.throwIfAborted();
      protectFiles(destinations, source, loaded);
      const routes = destinationsByFormat(
        output,
        options.format,
        loaded.definition.output,
        source.fileName || fileName,
      );
      const mapping = await gzippedIfNamedSo(loaded, [...routes.values()]);
      if (validator && !routes.has("xml")) {
        throw callError("BAD_CALL", "--validate checks XML, and none is written", "Write XML too, or leave it out.");
      }
      const targets = destinations.forFormats(routes, mapping.definition.output);
      const rejects = options.rejects === undefined ? undefined : destinations.single(options.rejects);
      this.targets = targets;
      this.rejects = rejects;
      const settings = { mapping, context: { fileName, now, params }, formats: [...targets.keys()], memoryBudget };
      threads = threadsOf(source, jobs ?? 1, this.runningThreads, settings);
      this.conversion = new Conversion({
        ...settings,
        input: source.chunks,
        adapters,
        openOutput: (name) => {
          const sink = this.targetOf(name.format).open(name.part);
          return validator && name.format === "xml" ? validator.watch(sink, name) : sink;
        },
        openRejects: rejects && (() => rejects.open()),
        temp: tempFiles(),
        threads,
        signal,
      });
      await this.conversion.run();
      await validator?.finish();
      signal?.throwIfAborted();
      if (this.conversion.readsRejects()) for (const target of targets.values()) target.keepEarlierParts?.();
      await destinations.publish();
    } finally {
      threads?.close();
      destinations.discard();
    }
  }

  report(error?: RowtreeError): Report {
    const outcome = this.conversion?.outcome();
    const written = error ? [] : (outcome?.outputs ?? []);
    const outputs = written.map(({ format, part, bytes }) => ({ format, uri: this.targetOf(format).uri(part), bytes }));
    const rejects = !error && this.rejects && outcome?.rows.rejected ? { uri: this.rejects.uri() } : undefined;
    return localReport(this.uri, this.source, this.mapping, { ...outcome, outputs, rejects }, error);
  }

  /** After `run`: the files in a split output's folder that could be mistaken for its parts. */
  otherFiles(): string[] {
    return [...new Set(this.targets.values())].flatMap((target) => target.otherFiles?.() ?? []);
  }

  private targetOf(format: Format): OutputTarget {
    const target = this.targets.get(format);
    if (!target) throw new Error(`the engine wrote ${format}, which was not asked for`);
    return target;
  }
}

/** Makes sure that no output overwrites the input or a file of the mapping. @internal */
export function protectFiles(destinations: Destinations, source: InputSource, mapping: Mapping): void {
  destinations.protect(source.stats, "the input");
  for (const uri of Object.keys(mapping.snapshot().files)) destinations.protect(uri, "a file of the mapping");
}

/** Plain text under a name that ends in .gz would mislead whoever opens it. */
async function gzippedIfNamedSo(mapping: Mapping, destinations: Destination[]): Promise<Mapping> {
  if (mapping.definition.output.gzip || !destinations.some(isGzipPath)) return mapping;
  if (!destinations.every(isGzipPath)) {
    throw callError("BAD_CALL", "only some of the outputs end in .gz", "Compress all of them, or none.");
  }
  const snapshot = mapping.snapshot();
  return restoreMapping({ ...snapshot, set: [...snapshot.set, "output.gzip=true"] });
}
