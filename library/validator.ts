// Has libxml2 check finished documents against the mapping's schema. It sees only the files that it is handed.

import { gunzipSync } from "node:zlib";
import { memoryPages, validateXML, type XMLFileInfo } from "xmllint-wasm";
import { InputError, RowtreeError } from "../engine/base/errors.ts";
import type { Sink } from "../engine/base/host.ts";
import { library } from "../engine/base/libraries.ts";
import { isUtf8 } from "../engine/base/output-encoding.ts";
import type { OutputName } from "../engine/base/report.ts";
import type { BareMapping } from "../engine/run/mapping/mapping.ts";
import type { SchemaFile } from "../engine/schema/model.ts";
import { callError } from "./call-errors.ts";

/** libxml2 holds a document as a tree, which takes up to thirty times its size. */
const MAX_MIB = 64;
const MAX_BYTES = MAX_MIB * 1024 * 1024;
/** The parts of a split output share a run, since each run reads the schema anew. */
const BATCH = { documents: 500, bytes: 16 * 1024 * 1024 };
const START_TAG = /<[^\s/>]+((?:[^"'>/]|"[^"]*"|'[^']*')*)/y;

export class Validator {
  private readonly schemaFiles: readonly SchemaFile[];
  private readonly encoding: string;
  private waiting: { name: string; contents: Uint8Array }[] = [];

  constructor({ schema, definition }: BareMapping) {
    if (!schema) throw callError("BAD_CALL", "--validate needs a schema", "Add schema: FILE.xsd to the mapping.");
    this.schemaFiles = schema.model.files;
    this.encoding = definition.output.encoding;
  }

  /** A sink that also keeps what it passes on. */
  watch(sink: Sink, { part = "the output", gzip }: OutputName): Sink {
    const chunks: Buffer[] = [];
    let size = 0;
    return {
      write: (chunk) => {
        size += chunk.length;
        if (size > MAX_BYTES) throw tooLarge(part);
        chunks.push(Buffer.from(chunk));
        return sink.write(chunk);
      },
      end: async () => {
        await sink.end();
        const bytes = Buffer.concat(chunks.splice(0));
        this.waiting.push({ name: part, contents: this.asUtf8(gzip ? unzipped(bytes, part) : bytes) });
        const held = this.waiting.reduce((sum, { contents }) => sum + contents.length, 0);
        if (held >= BATCH.bytes || this.waiting.length >= BATCH.documents) await this.finish();
      },
    };
  }

  /** Checks the documents that are waiting. */
  async finish(): Promise<void> {
    const documents = this.waiting.splice(0);
    if (documents.length === 0) return;
    const [schema, ...preload] = this.schemaFiles.map((_, index) => this.flattened(index));
    const { valid, errors, rawOutput } = await validateXML({
      xml: documents.map(({ contents }, index) => ({ fileName: `${index}.xml`, contents })),
      schema,
      preload,
      maxMemoryPages: memoryPages.max,
      modifyArguments: (args) => ["--nonet", "--huge", ...args],
    }).catch((error: Error) => {
      throw this.notValidated(error.message);
    });
    if (valid) return;
    const found = errors.filter(({ loc }) => loc && /^\d+\.xml$/.test(loc.fileName));
    const [{ loc, message } = { loc: null, message: "" }] = found;
    if (!loc) throw this.notValidated(rawOutput);
    const { name } = documents[Number.parseInt(loc.fileName, 10)];
    const reason = message.replace(/^.*?error : /, "").replace(/\{[^{}' ]*\}/g, "");
    const more = found.length > 1 ? ` (and ${found.length - 1} more)` : "";
    throw new InputError(
      "SCHEMA_VIOLATION",
      `libxml2 refuses ${name} at its line ${loc.lineNumber}: ${reason}${more}`,
      {
        hint: "Correct the rows that hold this value. To see the document, convert without --validate.",
      },
    );
  }

  /** The file under a number, with its imports and includes pointing at the others' numbers. */
  private flattened(index: number): XMLFileInfo {
    const { text, links } = this.schemaFiles[index];
    let contents = text;
    for (const [offset, uri] of [...links].sort(([a], [b]) => b - a)) {
      START_TAG.lastIndex = offset;
      const [tag] = START_TAG.exec(text) as RegExpExecArray;
      const bare = tag.replace(/(\s)schemaLocation\s*=\s*("[^"]*"|'[^']*')/, "$1");
      const location = ` schemaLocation="${this.schemaFiles.findIndex((file) => file.uri === uri)}.xsd"`;
      contents = contents.slice(0, offset) + bare + location + contents.slice(offset + tag.length);
    }
    return { fileName: `${index}.xsd`, contents: withoutDeclaration(contents) };
  }

  private asUtf8(bytes: Buffer): Buffer {
    if (isUtf8(this.encoding)) return bytes;
    return Buffer.from(withoutDeclaration(library("iconv-lite").decode(bytes, this.encoding)));
  }

  private notValidated(output: string): RowtreeError {
    const [first] = output.replace(/^(\d+)\.xsd/gm, (_, index) => this.schemaFiles[Number(index)].uri).split("\n");
    const hint = "libxml2 reads XML Schema 1.0 only. Correct the schema, or convert without --validate.";
    return new RowtreeError("mapping", "NOT_VALIDATED", `libxml2 could not check the output: ${first}`, { hint });
  }
}

/** It would name an encoding that the text no longer has. */
function withoutDeclaration(text: string): string {
  return text.replace(/^<\?xml\s[^>]*>/, "");
}

function unzipped(bytes: Buffer, name: string): Buffer {
  try {
    return gunzipSync(bytes, { maxOutputLength: MAX_BYTES });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? tooLarge(name) : error;
  }
}

function tooLarge(name: string): RowtreeError {
  const hint =
    "Make smaller documents with output.split, or leave --validate out: each row is still held to the schema.";
  return callError("TOO_LARGE_TO_VALIDATE", `${name} is larger than the ${MAX_MIB} MiB that --validate takes`, hint);
}
