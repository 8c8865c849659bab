// The texts of a workbook: those inside a cell, and the shared ones that a cell names by number.
import type { TempStorage } from "../../base/host.ts";
import { ByteStore } from "../byte-store.ts";
import type { Member } from "../zip/archive.ts";
import { cellTooLarge, type PartReader } from "./xml.ts";

const OFFSET_BYTES = 6;

/** Joins the runs of one text. It leaves out the phonetic guides that Japanese workbooks keep beside it. */
export class RichText {
  private readonly maxLength: number;
  private text = "";
  private isInText = false;
  private isInPhonetic = false;

  constructor(cellBytes: number) {
    this.maxLength = cellBytes;
  }

  open(element: string): void {
    if (element === "t") this.isInText = !this.isInPhonetic;
    else if (element === "rPh") this.isInPhonetic = true;
  }

  add(text: string): void {
    if (!this.isInText) return;
    this.text += text;
    if (this.text.length > this.maxLength) throw cellTooLarge(this.maxLength);
  }

  close(element: string): void {
    if (element === "t") this.isInText = false;
    else if (element === "rPh") this.isInPhonetic = false;
  }

  /** Gives the text with its escapes still in it, and starts the next. */
  take(): string {
    const { text } = this;
    this.text = "";
    return text;
  }
}

/** A workbook writes `_x000D_` for a character that XML cannot hold, and `_x005F_` for a `_` that would start one. */
export function unescaped(text: string): string {
  if (!text.includes("_x")) return text;
  return text.replace(/_x([0-9A-Fa-f]{4})_/g, (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** There can be millions, so they are kept as bytes, which move to temporary files. */
export class SharedStrings {
  private readonly texts: ByteStore;
  /** Where each text starts in `texts`, and where the last one ends. */
  private readonly offsets: ByteStore;
  private readonly offset = Buffer.alloc(OFFSET_BYTES);
  private count = 0;

  constructor(temp: TempStorage | undefined) {
    this.texts = new ByteStore(temp);
    this.offsets = new ByteStore(temp);
    this.offsets.append(this.offset);
  }

  load(reader: PartReader, part: Member, cellBytes: number): Promise<void> {
    const richText = new RichText(cellBytes);
    return reader.parse(part, {
      open: (element) => richText.open(element),
      text: (text) => richText.add(text),
      close: (element) => (element === "si" ? this.add(richText.take()) : richText.close(element)),
    });
  }

  /** With its escapes still in it. Undefined if there is no such text. */
  at(index: number): string | undefined {
    if (!Number.isInteger(index) || index < 0 || index >= this.count) return undefined;
    const bounds = this.offsets.read(index * OFFSET_BYTES, (index + 2) * OFFSET_BYTES);
    return this.texts
      .read(bounds.readUIntLE(0, OFFSET_BYTES), bounds.readUIntLE(OFFSET_BYTES, OFFSET_BYTES))
      .toString();
  }

  close(): void {
    this.texts.close();
    this.offsets.close();
  }

  private add(text: string): void {
    this.texts.append(Buffer.from(text));
    this.offset.writeUIntLE(this.texts.length, 0, OFFSET_BYTES);
    this.offsets.append(this.offset);
    this.count++;
  }
}
