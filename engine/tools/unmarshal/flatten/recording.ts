// Keeps a document as a list of events, so that it can be walked again once its outline is known. The input itself
// may be a stream, which can be read only once.
import { yieldToEventLoop } from "../../../base/event-loop.ts";
import type { InputLimits } from "../../../sources/settings.ts";
import { type Codec, Spool } from "../../../store/spool.ts";
import type { Workspace } from "../../../store/workspace.ts";
import { isBlank } from "../read/matcher.ts";
import { type NodeName, Outline, type OutlineNode } from "./outline.ts";

/** Attributes, keys and items are opened and closed as elements are. */
export interface Visitor {
  open(node: OutlineNode, line: number): void;
  /** A piece of the open node's own text. White space that is all there is before a child comes as one space. */
  text(text: string): void;
  close(isNil: boolean): void;
}

/** An event is a kind and a number. The number is a node's id, which its line follows, or the length of a text. */
const [OPEN, SPACE_AND_OPEN, TEXT, CLOSE, CLOSE_NIL] = [0, 1, 2, 3, 4];
const KIND_BITS = 3;

interface EventBatch {
  numbers: Uint32Array;
  /** The texts of its events, one after the other. */
  texts: string;
}

const BATCH_NUMBERS = 2048;
const BATCH_TEXT_LENGTH = 8192;

const CODEC: Codec<EventBatch> = {
  write(page, { numbers, texts }) {
    page.integer(numbers.length);
    page.bytes(new DataView(numbers.buffer), 0, numbers.byteLength);
    page.text(texts);
  },
  read(page) {
    const count = page.integer();
    page.align();
    const { buffer, byteOffset } = page.block.bytes;
    const numbers = new Uint32Array(buffer, byteOffset + page.position, count);
    page.position += numbers.byteLength;
    return { numbers, texts: page.text() };
  },
};

export class Recording {
  readonly outline: Outline;
  /** The innermost node that is open. */
  current: OutlineNode;
  private readonly batches: Spool<EventBatch>;
  /** The batch that is being filled, with room to spare for the event that fills it. */
  private readonly numbers = new Uint32Array(BATCH_NUMBERS + 16);
  private count = 0;
  private texts = "";
  /** The text since the last start or end of a node. */
  private pending = "";

  constructor(limits: InputLimits, workspace: Workspace) {
    this.outline = new Outline(limits);
    this.current = this.outline.document;
    this.batches = new Spool(workspace, CODEC, workspace.budget / 16);
  }

  open(name: NodeName, line: number): void {
    const isAfterSpace = this.pending !== "" && isBlank(this.pending);
    if (isAfterSpace) this.pending = "";
    else if (this.pending !== "") this.addWithText(TEXT);
    this.current = this.outline.occurrence(this.current, name, line);
    this.numbers[this.count++] = (this.current.id << KIND_BITS) | (isAfterSpace ? SPACE_AND_OPEN : OPEN);
    this.numbers[this.count++] = line;
    if (this.count >= BATCH_NUMBERS) this.flush();
  }

  /** Gives the length of the text since the last start or end of a node. */
  text(text: string): number {
    if (this.current !== this.outline.document) this.pending += text;
    return this.pending.length;
  }

  close(isNil: boolean): void {
    this.addWithText(isNil ? CLOSE_NIL : CLOSE);
    this.current = this.current.parent as OutlineNode;
  }

  async replay(visitor: Visitor, signal: AbortSignal | undefined): Promise<void> {
    this.flush();
    const cursor = this.batches.cursor(0, this.batches.count, true);
    for (let batch = cursor.next(); batch; batch = cursor.next()) {
      this.replayBatch(batch, visitor);
      await yieldToEventLoop(signal);
    }
  }

  dispose(): void {
    this.batches.dispose();
  }

  private replayBatch({ numbers, texts }: EventBatch, visitor: Visitor): void {
    const { nodes } = this.outline;
    for (let at = 0, textAt = 0; at < numbers.length; at++) {
      const kind = numbers[at] & ((1 << KIND_BITS) - 1);
      const number = numbers[at] >>> KIND_BITS;
      if (kind === OPEN || kind === SPACE_AND_OPEN) {
        if (kind === SPACE_AND_OPEN) visitor.text(" ");
        visitor.open(nodes[number], numbers[++at]);
        continue;
      }
      if (number > 0) visitor.text(texts.slice(textAt, textAt + number));
      textAt += number;
      if (kind !== TEXT) visitor.close(kind === CLOSE_NIL);
    }
  }

  private addWithText(kind: number): void {
    const { current, pending } = this;
    if (current.kind === "element" ? !isBlank(pending) : pending !== "") current.texts++;
    this.texts += pending;
    this.pending = "";
    this.numbers[this.count++] = (pending.length << KIND_BITS) | kind;
    if (this.count >= BATCH_NUMBERS || this.texts.length >= BATCH_TEXT_LENGTH) this.flush();
  }

  private flush(): void {
    if (this.count > 0) this.batches.add({ numbers: this.numbers.subarray(0, this.count), texts: this.texts });
    this.count = 0;
    this.texts = "";
  }
}
