// The cells that hold a number or a date. They are classes for the same reason as `SourceRow`.
import type { StoredMoment, StoredNumber } from "../../values/stored-cell.ts";

export class NumberCell implements StoredNumber {
  readonly kind = "number";
  readonly text: string;
  readonly value: StoredNumber["value"];
  readonly from1904: boolean;

  constructor(text: string, value: StoredNumber["value"], from1904: boolean) {
    this.text = text;
    this.value = value;
    this.from1904 = from1904;
  }
}

export class MomentCell implements StoredMoment {
  readonly kind: StoredMoment["kind"];
  readonly text: string;
  readonly value: StoredMoment["value"];

  constructor(kind: StoredMoment["kind"], text: string, value: StoredMoment["value"]) {
    this.kind = kind;
    this.text = text;
    this.value = value;
  }
}
