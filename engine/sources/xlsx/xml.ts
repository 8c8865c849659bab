// Streams one XML part of a workbook to a handler.
import { SaxesParser } from "saxes";
import { InputError, quoted } from "../../base/errors.ts";
import type { Member, ZipArchive } from "../zip/archive.ts";

/** A few bytes of XML can stand for a row of 16,384 cells, so little is parsed between two pauses. */
const SLICE_BYTES = 16 * 1024;
/** No workbook nests deeper. The parser keeps every open element. */
const MAX_DEPTH = 100;
/** The most characters that XML spends on one byte of a cell, as in `_x000D_`. */
const MAX_ESCAPE_LENGTH = 7;

export type Attributes = Record<string, string | undefined>;

/** Element names come without their prefix. Namespaces are not checked, so strict workbooks read like others. */
export interface XmlHandler {
  open(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

export class PartReader {
  readonly archive: ZipArchive;
  private readonly cellBytes: number;

  constructor(archive: ZipArchive, cellBytes: number) {
    this.archive = archive;
    this.cellBytes = cellBytes;
  }

  async parse(part: Member, handler: XmlHandler): Promise<void> {
    for await (const _ of this.parseInSteps(part, handler));
  }

  /** Pauses after each slice of the part, so that the caller can pass on what the handler has gathered. */
  async *parseInSteps(part: Member, handler: XmlHandler): AsyncGenerator<void> {
    const parser = new SaxesParser({ position: false, xmlns: false });
    let depth = 0;
    let sinceTag = 0;
    parser.on("opentag", ({ name, attributes }) => {
      sinceTag = 0;
      if (++depth > MAX_DEPTH) throw badWorkbook(`${quoted(part.name)} is nested too deeply`);
      handler.open(withoutPrefix(name), attributes);
    });
    parser.on("closetag", ({ name }) => {
      depth--;
      handler.close?.(withoutPrefix(name));
    });
    parser.on("text", (text) => handler.text?.(text));
    parser.on("cdata", (text) => handler.text?.(text));
    parser.on("error", ({ message }) => {
      throw badWorkbook(`${quoted(part.name)} is not well-formed XML: ${message.slice(0, 200).replace(/\.$/, "")}`);
    });
    for await (const text of this.textOf(part)) {
      parser.write(text);
      sinceTag += text.length;
      if (sinceTag > MAX_ESCAPE_LENGTH * this.cellBytes + 64 * SLICE_BYTES) throw cellTooLarge(this.cellBytes);
      yield;
    }
    parser.close();
  }

  /** The part's text, in slices. */
  async *textOf(part: Member): AsyncGenerator<string> {
    let decoder: InstanceType<typeof TextDecoder> | undefined;
    for await (const chunk of this.archive.read(part)) {
      const encoding = chunk[0] === 0xff ? "utf-16le" : chunk[0] === 0xfe ? "utf-16be" : "utf-8";
      decoder ??= new TextDecoder(encoding, { fatal: true });
      for (let at = 0; at < chunk.length; at += SLICE_BYTES) {
        let text: string;
        try {
          text = decoder.decode(chunk.subarray(at, at + SLICE_BYTES), { stream: true });
        } catch {
          throw badWorkbook(`${quoted(part.name)} is not valid ${decoder.encoding}`);
        }
        yield text;
      }
    }
  }
}

export function withoutPrefix(name: string): string {
  const colon = name.indexOf(":");
  return colon < 0 ? name : name.slice(colon + 1);
}

export function isTrue(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}

export function badWorkbook(problem: string, line?: number): InputError {
  return new InputError("BAD_WORKBOOK", `the workbook is damaged: ${problem}`, {
    line,
    hint: "Export it again, or open it in a spreadsheet program and save it as .xlsx.",
  });
}

export function cellTooLarge(limit: number, line?: number): InputError {
  return new InputError("CELL_TOO_LARGE", `a cell is longer than the limit of ${limit} bytes`, {
    line,
    hint: "Shorten it, or raise input.limits.cellBytes.",
  });
}
