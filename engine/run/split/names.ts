// Says what the file of each document is called: by `output.split.name`, or else by its key and its number.

import { ByteKeys, NOT_FOUND } from "../../base/byte-keys.ts";
import { asBadValue, BadValue, InputError, quoted } from "../../base/errors.ts";
import { Group, noContents } from "../../codegen/runtime/group.ts";
import { columnToBlame, firstRowReads } from "../../plan/dependencies.ts";
import type { SplitPlan } from "../../plan/split.ts";
import { KeyWriter } from "../../store/key-writer.ts";
import type { Row } from "../../store/row.ts";
import { fileError, rowError } from "../../store/row-errors.ts";
import type { Rows } from "../../store/rows.ts";
import { percentEncode } from "../../values/text.ts";
import { textOf } from "../../values/value.ts";
import type { Executable } from "../executable.ts";
import type { Outputs } from "../outputs.ts";
import { comparableName, MAX_NAME_BYTES, safeFileName } from "./file-names.ts";
import { keyRowOf } from "./partitions.ts";

/** Reads the name of a document of these rows. It throws a BadValue. A trial gives no warnings. */
type ReadName = (rows: Rows, isTrial: boolean) => Promise<string>;

export class PartNames {
  private readonly executable: Executable;
  private readonly split: SplitPlan;
  private readonly readName: ReadName | undefined;
  /** Of the longest among the formats. */
  private readonly extensionBytes: number;
  private readonly maxPathBytes: number | undefined;
  /** The names that have been given, as they are compared. A Map of so many strings would double the heap. */
  private readonly taken = new ByteKeys(Infinity);
  /** For each of them, the line of its document's first row. */
  private readonly lines: number[] = [];
  private readonly key = new KeyWriter();

  constructor(executable: Executable, split: SplitPlan, outputs: Outputs) {
    this.executable = executable;
    this.split = split;
    this.readName = split.name && nameReader(executable, split.name);
    this.extensionBytes = Math.max(...outputs.formats.map((format) => outputs.extensionOf(format).length));
    this.maxPathBytes = outputs.job.maxPartPathBytes;
  }

  /** The path of the document that is being written, without its extension. No other document may then have it. */
  async take(rows: Rows, keyRow: Row): Promise<string> {
    const first = rows.first() ?? keyRow;
    let path: string;
    try {
      path = await this.pathOf(rows, keyRow, false);
    } catch (thrown) {
      const fault = asBadValue(thrown);
      // Parts are cut after the bad rows are set aside, so errors.maxRejects helps only a key's whole document.
      const mayBeRejected = this.split.by.length > 0 && this.executable.session.part === 1;
      throw (mayBeRejected ? fileError : rowError)(this.readName ? first : keyRow, fault);
    }
    if (!this.readName) return path;
    const { bytes, length } = this.key.clear().raw(comparableName(path));
    const other = this.lines.at(this.taken.add(bytes, 0, length));
    if (other === undefined) {
      this.lines.push(first.line);
      return path;
    }
    const message = `the documents that start on lines ${other} and ${first.line} would both be named ${quoted(path)}`;
    const hint =
      "Put the key, ${=serial()} or ${=part()} into output.split.name. Names that differ only in case, or in characters that become _, count as one.";
    throw rowError(first, new BadValue(message, hint, "DUPLICATE_NAME"));
  }

  /** For a message: the path that the document of these rows would get, if it can get one. */
  async preview(rows: Rows): Promise<string | undefined> {
    const keyRow = keyRowOf(this.split.by, rows.cursor()) ?? this.executable.blankRow();
    let path: string | undefined;
    try {
      await this.executable.session.quietlyAwait(async () => {
        path = await this.pathOf(rows, keyRow, true);
      });
    } catch (thrown) {
      // The real run reports why it can get none.
      if (!(thrown instanceof InputError)) asBadValue(thrown);
    }
    return path;
  }

  /** Where the document starts that has taken this name, if one has. */
  lineOf(name: string): number | undefined {
    const { bytes, length } = this.key.clear().raw(comparableName(name));
    const number = this.taken.find(bytes, 0, length);
    return number === NOT_FOUND ? undefined : this.lines[number];
  }

  /** Why the document of these rows could get no name, if setting rows aside would help. */
  async faultOf(rows: Rows): Promise<BadValue | undefined> {
    const keyRow = keyRowOf(this.split.by, rows.cursor()) as Row;
    try {
      await this.executable.session.quietlyAwait(async () => void (await this.pathOf(rows, keyRow, true)));
      return undefined;
    } catch (thrown) {
      // A total that has met a bad value is no one row's fault. It fails the real run.
      if (thrown instanceof InputError) return undefined;
      return asBadValue(thrown).fatal ? undefined : asBadValue(thrown);
    }
  }

  private async pathOf(rows: Rows, keyRow: Row, isTrial: boolean): Promise<string> {
    const { readName, split, extensionBytes, maxPathBytes = Infinity } = this;
    if (readName && split.name) {
      const name = safeFileName(await readName(rows, isTrial));
      const [bytes, limit] = [Buffer.byteLength(name) + extensionBytes, Math.min(MAX_NAME_BYTES, maxPathBytes)];
      if (bytes <= limit) return name;
      const message = `the name ${quoted(name)} has ${bytes} bytes with its extension, and the limit is ${limit}`;
      throw tooLong(message, "Shorten the value, or output.split.name.", columnToBlame(split.name.value));
    }

    const folders = split.by.map((slot) => {
      const value = textOf(keyRow.valueAt(slot));
      return { slot, value, name: `${percentEncode(slot.name)}=${percentEncode(value)}` };
    });
    const file = `part-${String(this.executable.session.part).padStart(5, "0")}`;
    const path = [...folders.map(({ name }) => name), file].join("/");
    const [longest] = folders.toSorted((a, b) => b.name.length - a.name.length);
    if (!longest) return path;
    const [what, bytes, limit] =
      this.maxPathBytes === undefined
        ? ["a folder's name", longest.name.length, MAX_NAME_BYTES]
        : ["a path", path.length + extensionBytes, maxPathBytes];
    if (bytes <= limit) return path;
    const message = `the key ${quoted(longest.value)} makes ${what} of ${bytes} bytes, and the limit is ${limit}`;
    throw tooLong(message, "Shorten the value, or name the files with output.split.name.", longest.slot.label);
  }
}

function tooLong(message: string, hint: string, column: string | undefined): BadValue {
  return Object.assign(new BadValue(message, hint, "KEY_TOO_LONG"), { column });
}

function nameReader(executable: Executable, { value, totals }: NonNullable<SplitPlan["name"]>): ReadName {
  const { generator, session } = executable;
  const fromFirstRow = firstRowReads(value).map(({ slot }) => slot);
  const code = generator.group(totals, { ...noContents(), compared: new Set(fromFirstRow) });
  const valueIn = generator.valueOfDocument(value);
  return async (rows, isTrial) => {
    const document = new Group(code, undefined, rows.first() ?? executable.blankRow(), rows);
    await session.pacer.finish(document.addAll(rows.cursor()));
    const ending = document.end();
    if (ending) await session.pacer.finish(ending);
    if (!isTrial) document.noteWritten(fromFirstRow);
    return textOf(valueIn(document));
  };
}
