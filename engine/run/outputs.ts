// Opens the outputs of one conversion, and lists them for its report.
import type { Format } from "../base/formats.ts";
import type { Sink } from "../base/host.ts";
import type { Outcome, OutputName } from "../base/report.ts";
import type { BareJob } from "./job.ts";
import { discardingWriter, SinkWriter } from "./sink-writer.ts";

export class Outputs {
  /** Only names and sizes are kept, since a split output can have very many parts. */
  readonly list: Outcome["outputs"] = [];
  readonly job: BareJob;
  readonly formats: readonly Format[];

  constructor(job: BareJob, formats: readonly Format[]) {
    this.job = job;
    this.formats = formats;
  }

  /** A writer for each format. `path` is that of a part, without its extension. */
  open(path?: string): SinkWriter[] {
    const { gzip, split } = this.job.mapping.definition.output;
    return this.formats.map((format) => {
      const name = path === undefined ? { format, gzip } : { format, gzip, part: path + this.extensionOf(format) };
      return new SinkWriter(this.add(name), this.encodingOf(format), gzip, split?.hasIndex);
    });
  }

  /** Lists an output at once, so that the order is that of the formats. Gives the function that opens it. */
  add(name: OutputName): () => Sink {
    const listed = Object.assign({ bytes: 0 }, name);
    this.list.push(listed);
    return () => {
      const sink = this.job.openOutput(name);
      return {
        write(chunk) {
          listed.bytes += chunk.length;
          return sink.write(chunk);
        },
        end: () => sink.end(),
      };
    };
  }

  /** A writer for each format that only counts the bytes. */
  openDiscarding(): SinkWriter[] {
    return this.formats.map((format) => discardingWriter(this.encodingOf(format)));
  }

  extensionOf(format: Format): string {
    return `.${format}${this.job.mapping.definition.output.gzip ? ".gz" : ""}`;
  }

  /** JSON is always UTF-8. */
  private encodingOf(format: Format): string {
    return format === "xml" ? this.job.mapping.definition.output.encoding : "UTF-8";
  }
}
