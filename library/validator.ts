// `--validate`: libxml2 checks the finished documents against the mapping's schema.
// It runs as WebAssembly, and can read only the files that it is given here.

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
import { payloadsIn } from "./payloads.ts";

/** libxml2 holds a document as a tree, which takes up to thirty times its size. */
const MAX_MIB = 64;
const MAX_BYTES = MAX_MIB * 1024 * 1024;
/** The parts of a split output are validated in batches, since each run of libxml2 parses the schema again. */
const BATCH = { documents: 500, bytes: 16 * 1024 * 1024 };
const START_TAG = /<[^\s/>]+((?:[^"'>/]|"[^"]*"|'[^']*')*)/y;

/** A whole document, or one payload of it. */
interface WaitingDocument {
  name: string;
  contents: Uint8Array;
  /** How many lines of the output come before it. */
  linesBefore: number;
}

export class Validator {
  private readonly payloadSteps: readonly string[] | undefined;
  private readonly schemaFiles: readonly SchemaFile[];
  private readonly encoding: string;
  /** An index has a schema of its own, or is not validated. */
  private readonly ofIndex: Validator | undefined;
  private waiting: WaitingDocument[] = [];

  constructor({ schema, definition, index }: BareMapping) {
    if (!schema) throw callError("BAD_CALL", "--validate needs a schema", "Add schema: FILE.xsd to the mapping.");
    this.schemaFiles = schema.model.files;
    this.payloadSteps = schema.payloadPath?.steps;
    this.ofIndex = index?.schema && new Validator(index);
    this.encoding = definition.output.encoding;
  }

  /** Wraps a sink so that a copy of its document is kept for validation. */
  watch(sink: Sink, { part = "the output", gzip, isIndex }: OutputName): Sink {
    if (isIndex) return this.ofIndex?.watch(sink, { format: "xml", part, gzip }) ?? sink;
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
        const contents = this.asUtf8(gzip ? unzipped(bytes, part) : bytes);
        if (!this.payloadSteps) return this.add({ name: part, contents, linesBefore: 0 });
        for (const { text, linesBefore } of payloadsIn(contents.toString(), this.payloadSteps))
          await this.add({ name: part, contents: Buffer.from(text), linesBefore });
      },
    };
  }

  private async add(document: WaitingDocument): Promise<void> {
    this.waiting.push(document);
    const waitingBytes = this.waiting.reduce((sum, { contents }) => sum + contents.length, 0);
    if (waitingBytes >= BATCH.bytes || this.waiting.length >= BATCH.documents) await this.finish();
  }

  /** Checks the documents that are waiting. */
  async finish(): Promise<void> {
    await this.ofIndex?.finish();
    const documents = this.waiting.splice(0);
    if (documents.length === 0) return;
    const [schema, ...preload] = this.schemaFiles.map((_, index) => this.numberedFile(index));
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
    const { name, linesBefore } = documents[Number.parseInt(loc.fileName, 10)];
    const reason = message.replace(/^.*?error : /, "").replace(/\{[^{}' ]*\}/g, "");
    const more = found.length > 1 ? ` (and ${found.length - 1} more)` : "";
    const hint = "Correct the rows that hold this value. To see the document, convert without --validate.";
    const problem = `libxml2 refuses ${name} at its line ${linesBefore + loc.lineNumber}: ${reason}${more}`;
    throw new InputError("SCHEMA_VIOLATION", problem, { hint });
  }

  /**
   * A schema file renamed to `<index>.xsd`, with its imports and includes pointing at the others' new names, and with
   * the elements of `schema.later` optional.
   */
  private numberedFile(index: number): XMLFileInfo {
    const { text, links, madeOptional } = this.schemaFiles[index];
    const numberOf = (uri: string): number => this.schemaFiles.findIndex((file) => file.uri === uri);
    const edits = [
      ...[...links].map(([offset, uri]) => ({ offset, attribute: "schemaLocation", value: `${numberOf(uri)}.xsd` })),
      ...[...madeOptional].map((offset) => ({ offset, attribute: "minOccurs", value: "0" })),
    ];
    let contents = text;
    for (const { offset, attribute, value } of edits.sort((a, b) => b.offset - a.offset)) {
      START_TAG.lastIndex = offset;
      const [tag] = START_TAG.exec(text) as RegExpExecArray;
      const bare = tag.replace(new RegExp(`(\\s)${attribute}\\s*=\\s*("[^"]*"|'[^']*')`), "$1");
      contents = `${contents.slice(0, offset)}${bare} ${attribute}="${value}"${contents.slice(offset + tag.length)}`;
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

/** The XML declaration would name an encoding that the text no longer has. */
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
