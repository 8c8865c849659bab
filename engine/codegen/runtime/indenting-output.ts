// The nodes of a tree are written by the same code at every depth. This adds the indentation that differs.

import type { InputError } from "../../base/errors.ts";
import { Output } from "../../store/output.ts";
import type { Extent, SegmentStore } from "../../store/segment-store.ts";

/** It stands in a margin. No value can write it: XML refuses the character, and JSON escapes it. */
export const INDENT_PLACEHOLDER = "\u0001";

const PLACEHOLDER_BYTE = INDENT_PLACEHOLDER.charCodeAt(0);
const CHUNK_BYTES = 32 * 1024;

/** Passes what is written on to `target`, with spaces for each placeholder. */
export class IndentingOutput extends Output {
  private readonly target: Output;
  private spaces = 0;
  private passedContent = 0;

  constructor(store: SegmentStore, target: Output) {
    super(store, CHUNK_BYTES);
    this.target = target;
    if (target.followsBracket(target.position)) this.lastSealedByte = "[".charCodeAt(0);
  }

  /** For what is written from now on. What was written before can no longer be taken back. */
  indentBy(spaces: number): void {
    if (spaces !== this.spaces) this.seal();
    this.spaces = spaces;
  }

  fail(error: InputError): void {
    this.target.fail(error);
  }

  override seal(): void {
    const { target, block, bytes, position, spaces } = this;
    if (position === 0) return;
    let at = target.position;
    for (let start = 0, end = 0; end <= position; end++) {
      if (end < position && bytes[end] !== PLACEHOLDER_BYTE) continue;
      at = target.copy(at, block, start, end - start);
      start = end + 1;
      if (end === position) break;
      const view = target.reserve(at, spaces);
      for (let done = 0; done < spaces; done += 4) view.setUint32(at + done, 0x20202020);
      at += spaces;
    }
    target.content += this.content - this.passedContent;
    this.passedContent = this.content;
    target.endRepeat(target.position, at);
    this.restart();
  }

  protected addExtents(extents: Extent[]): void {
    for (const { position, length } of extents) {
      for (let done = 0; done < length; done += CHUNK_BYTES) {
        this.seal();
        const size = Math.min(CHUNK_BYTES, length - done);
        this.reserve(0, size);
        this.store.read(position + done, this.bytes.subarray(0, size));
        this.position = size;
      }
    }
    this.seal();
  }
}
