// Records JSON and JSON Lines of any shape.
import type { FormatReader, LimitChecker } from "../read/input-element.ts";
import { type JsonListener, JsonSyntax } from "../read/json-syntax.ts";
import { ITEM, type NodeName } from "./outline.ts";
import type { Recording } from "./recording.ts";

export class JsonRecorder implements JsonListener {
  readonly reader: FormatReader;
  private readonly recording: Recording;
  /** The name of the next value: the key before it, or else it is an item. */
  private next: NodeName = ITEM;

  constructor(recording: Recording, limits: LimitChecker, lines: boolean) {
    this.recording = recording;
    this.reader = new JsonSyntax(this, limits, lines);
  }

  key(key: string): void {
    this.next = { kind: "key", local: key, uri: "", prefix: "" };
  }

  open(kind: "object" | "array" | "value"): void {
    this.recording.open(this.next, this.reader.line);
    if (kind === "array") this.recording.current.isArray = true;
    this.next = ITEM;
  }

  close(): void {
    this.recording.close(false);
  }

  text(text: string, isNull: boolean): void {
    this.open("value");
    this.recording.text(text);
    this.recording.close(isNull);
  }
}
