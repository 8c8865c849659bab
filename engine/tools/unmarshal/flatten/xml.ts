// Records XML of any shape.
import type { SaxesTagNS } from "saxes";
import type { FormatReader, LimitChecker } from "../read/input-element.ts";
import { holdsData, saysNil, type XmlListener, xmlParser } from "../read/xml-syntax.ts";
import type { Recording } from "./recording.ts";

export class XmlRecorder implements FormatReader, XmlListener {
  private readonly parser = xmlParser(this);
  private readonly recording: Recording;
  private readonly limits: LimitChecker;
  private depth = 0;

  constructor(recording: Recording, limits: LimitChecker) {
    this.recording = recording;
    this.limits = limits;
  }

  get line(): number {
    return this.parser.line;
  }

  write(bytes: Buffer): void {
    this.limits.feed(bytes.length, this.line);
    this.parser.write(bytes.toString());
  }

  end(): void {
    this.parser.close();
  }

  open({ local, uri, prefix, attributes }: SaxesTagNS): void {
    const { recording, line } = this;
    this.limits.checkDepth(++this.depth, line);
    recording.open({ kind: "element", local, uri, prefix }, line);
    for (const name in attributes) {
      const attribute = attributes[name];
      if (!holdsData(attribute)) continue;
      recording.open({ kind: "attribute", local: attribute.local, uri: attribute.uri, prefix: attribute.prefix }, line);
      this.text(attribute.value);
      recording.close(false);
    }
  }

  text(text: string): void {
    this.limits.checkText(this.recording.text(text), this.line);
  }

  close(tag: SaxesTagNS): void {
    this.depth--;
    this.recording.close(saysNil(tag));
  }
}
