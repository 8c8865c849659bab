// Runs a whole conversion for the page, and offers what it wrote.
import { createReadStream, rmSync } from "node:fs";
import type { ServerResponse } from "node:http";
import { basename, parse } from "node:path";
import { pipeline } from "node:stream/promises";
import { ZipFile } from "yazl";
import { pathFrom } from "../files/access.ts";
import type { ConversionEvent } from "../protocol.ts";
import { httpError } from "./http.ts";
import { WorkerQueue } from "./worker-queue.ts";
import type { Workspace } from "./workspace.ts";

/** Several files are sent as a zip archive. */
interface Download {
  name: string;
  folder: string;
  paths: string[];
}

export class Downloads {
  private readonly workspace: Workspace;
  private readonly queue = new WorkerQueue(1000);
  /** Only the latest conversion's files are kept. Each has a number of its own, so an old link cannot give new files. */
  private readonly offered = new Map<string, Download>();
  private count = 0;
  private folder: string | undefined;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
  }

  async convert(text: string, response: ServerResponse, signal: AbortSignal): Promise<void> {
    const tell = (event: ConversionEvent): void => {
      if (!response.headersSent) response.writeHead(200, { "Content-Type": "application/jsonl" });
      response.write(`${JSON.stringify(event)}\n`);
    };
    const { files } = this.workspace;
    const folder = this.workspace.temporaryFolder();
    try {
      const { report, outputs, problems } = await this.queue.run(
        "convert",
        { text, folder },
        { files, signal, onEvent: tell },
      );
      if (report.status === "failed") return tell({ kind: "failed", problems });
      if (this.folder) rmSync(this.folder, { recursive: true, force: true });
      this.folder = folder;
      this.offered.clear();
      const paths = report.outputs.map(({ uri }) => uri);
      const name = paths.length === 1 ? basename(paths[0]) : `${parse(files.table ?? "").name}.zip`;
      const rejects = report.rejects && { name: basename(report.rejects.uri), folder, paths: [report.rejects.uri] };
      const downloads = [
        ...(paths.length > 0 ? [{ name, folder: outputs, paths }] : []),
        ...(rejects ? [rejects] : []),
      ];
      tell({
        kind: "converted",
        rows: report.rows,
        documents: paths.length,
        warnings: problems,
        downloads: downloads.map((each) => this.offer(each)),
      });
    } finally {
      if (this.folder !== folder) rmSync(folder, { recursive: true, force: true });
    }
  }

  async send(id: string, response: ServerResponse): Promise<void> {
    const download = this.offered.get(id);
    if (!download) throw httpError(404, "NOT_FOUND", "this download is no longer there", "Convert again.");
    const { name, folder, paths } = download;
    const encoded = encodeURIComponent(name.toWellFormed()).replace(
      /['()*]/g,
      (sign) => `%${sign.charCodeAt(0).toString(16)}`,
    );
    // Never with its own type: a browser would run the scripts in an XML document, with the rights of the page.
    response.writeHead(200, {
      "Content-Type": "application/octet-stream",
      "Content-Disposition": `attachment; filename*=UTF-8''${encoded}`,
    });
    if (paths.length === 1) return pipeline(createReadStream(paths[0]), response);
    const zip = new ZipFile();
    zip.on("error", (error: Error) => response.destroy(error));
    for (const path of paths) zip.addFile(path, pathFrom(folder, path));
    zip.end();
    await pipeline(zip.outputStream, response);
  }

  close(): Promise<void> {
    return this.queue.close();
  }

  private offer(download: Download): { label: string; address: string } {
    const id = String(++this.count);
    this.offered.set(id, download);
    return { label: download.name, address: `download/${id}` };
  }
}
