// Which keys an input's results have. No two inputs share one, with one exception: a part that `output.split.name`
// calls `b` in the folder of `a.csv` has the key of the output of `a.csv/b.csv`. Its metadata tells whose it is.
import { createHash } from "node:crypto";
import { InputError } from "../../engine/base/errors.ts";
import type { Format } from "../../engine/base/formats.ts";
import { FORMATS } from "../../engine/base/formats.ts";
import type { OutputName } from "../../engine/base/report.ts";
import { REJECTS_FORMATS, type RejectsFormat } from "../../engine/language/error-settings.ts";
import type { S3Address } from "../aws/addresses.ts";

const MAX_KEY_BYTES = 1024;
const FAILED_REJECTS = "failed-rejects";
const TEXT_EXTENSION = /\.(csv|tsv|txt)(\.gz)?$/i;
const ARCHIVE_EXTENSION = /\.(xlsx|xlsm|zip)$/i;
const DOCUMENT_EXTENSION = /\.(xml|json|jsonl)(\.gz)?$/i;
const ANY_EXTENSION = /(?<=.)\.[^.]*(\.gz)?$/is;
const SPLIT_PART = /^([^/]*=[^/]*\/)*part-\d+\.(xml|json|jsonl)(\.gz)?$/;
const NAMED_PART = /^[^/]+\.(xml|json|jsonl)(\.gz)?$/;

/** One output of a conversion, or the CSV of a document. */
export type ResultName = Omit<OutputName, "format"> & { format: Format | "csv" };

function isTextKey(key: string): boolean {
  return TEXT_EXTENSION.test(key);
}

export function isArchiveKey(key: string): boolean {
  return ARCHIVE_EXTENSION.test(key);
}

/** Of an upload that is for unmarshalling. */
export function documentFormatOf(key: string): Format | undefined {
  return DOCUMENT_EXTENSION.exec(key)?.[1].toLowerCase() as Format | undefined;
}

/** `fileName()`: without folder or extension. */
export function fileNameOf(key: string): string {
  const name = key.slice(key.lastIndexOf("/") + 1);
  return name.replace(isTextKey(key) ? TEXT_EXTENSION : ANY_EXTENSION, "");
}

/** `param()`: the `k=v` folders. The innermost of one name counts. */
export function paramsOf(key: string): Record<string, string> {
  const pairs = key
    .split("/")
    .slice(0, -1)
    .map((folder) => /^([^=]+)=(.*)$/s.exec(folder))
    .filter((match) => match !== null);
  return Object.assign(Object.create(null), Object.fromEntries(pairs.map(([, name, value]) => [name, value])));
}

/** Whether an output with this stem could be a split part of another input, as `a.csv/part-1` could. */
function isLikeSplitPart(stem: string): boolean {
  return /\/part-\d+$/.test(stem) && stem.split("/").some(isTextKey);
}

/** Drops `.csv`, unless what is left could be another input (`a.tsv.csv`) or its split part (`a.csv/part-1.csv`). */
function stemOf(path: string): string {
  if (!isTextKey(path)) return stemOfOtherKind(path);
  if (!path.endsWith(".csv")) return path;
  const stem = path.slice(0, -".csv".length);
  return isTextKey(stem) || isLikeSplitPart(stem) ? path : stem;
}

/** For an input with another extension, or with none. It must find a stem that no `.csv` file has. */
function stemOfOtherKind(path: string): string {
  // The stem `a.xlsx` belongs to the input `a.xlsx.csv`. That input drops its `.csv`, so the stem `a.xlsx.csv` is free.
  if (!isLikeSplitPart(path)) return `${path}.csv`;
  // But `a.csv/part-1.csv` keeps its `.csv`. What is still free is the name of a part in a folder that gets no parts.
  return `${path}.csv/whole/part-00001`;
}

/** Drops `.xml`, unless what is left could be another document (`a.json.xml`). */
function documentStemOf(path: string): string {
  const stem = path.replace(/\.xml$/, "");
  return documentFormatOf(stem) ? path : stem;
}

/** The parts of `a.csv/k=v.csv` go one folder deeper, or they could be those of `a.csv` split by `k`. */
function partsFolderOf(path: string): string {
  // `a.zip/part-1.xml` belongs to the input `a.zip/part-1.csv`.
  if (!isTextKey(path)) return `${path}.csv/unpacked/`;
  const names = path.split("/");
  const likeSplitFolder = names.pop()?.includes("=") && names.some(isTextKey);
  return likeSplitFolder ? `${path}/parts/` : `${path}/`;
}

function fits(key: string): boolean {
  return Buffer.byteLength(key) <= MAX_KEY_BYTES;
}

export class ResultKeys {
  private readonly root: S3Address;
  private readonly path: string;
  private readonly pathHash: string;
  private readonly stem: string;
  /** A document has one output, in `csv/`, where no CSV file has any. */
  private readonly isDocument: boolean;

  /** `path` is the input's key after the input prefix. */
  constructor(root: S3Address, path: string) {
    this.root = root;
    this.path = path;
    this.pathHash = createHash("sha256").update(path).digest("hex").slice(0, 32);
    this.isDocument = documentFormatOf(path) !== undefined;
    this.stem = this.isDocument ? documentStemOf(path) : stemOf(path);
  }

  at(key: string): S3Address {
    return { bucket: this.root.bucket, key };
  }

  output({ format, part, gzip }: ResultName): S3Address {
    const name = part === undefined ? `${this.stem}.${format}${gzip ? ".gz" : ""}` : partsFolderOf(this.path) + part;
    return this.checked(this.folder(format) + name);
  }

  /** The most bytes that the path of a part may have, in each of these formats. */
  maxPartPathBytes(formats: readonly Format[]): number {
    return MAX_KEY_BYTES - Math.max(...formats.map((format) => Buffer.byteLength(this.partsFolder(format))));
  }

  /** For the metadata of an output: what marks a named part as this input's. Undefined for any other key. */
  markOf(key: string): string | undefined {
    if (this.isDocument || this.owns(key)) return undefined;
    const folder = FORMATS.map((format) => this.partsFolder(format)).find((each) => key.startsWith(each));
    return folder !== undefined && NAMED_PART.test(key.slice(folder.length)) ? this.pathHash : undefined;
  }

  /** Whether some mapping would write this key for this input, if perhaps not for this input alone. */
  mayOwn(key: string): boolean {
    return this.owns(key) || this.markOf(key) !== undefined;
  }

  /** For a key that it `mayOwn`: whether another input could have written it. */
  isShared(key: string): boolean {
    if (!this.owns(key)) return true;
    const isSingle = FORMATS.some((format) => this.isSingleIn(format, key));
    return isSingle && !this.isDocument && this.path.split("/").slice(0, -1).some(isTextKey);
  }

  rejects(format: RejectsFormat = "jsonl"): S3Address {
    return this.checked(this.rejectsStart() + format);
  }

  /** The bad rows of a conversion that failed for having too many. `rejects` stays with the last good outputs. */
  failedRejects(format: RejectsFormat): S3Address {
    return this.checked(this.rejectsStart(FAILED_REJECTS) + format);
  }

  isFailedRejects(key: string): boolean {
    return REJECTS_FORMATS.some((format) => key === this.rejectsStart(FAILED_REJECTS) + format);
  }

  /** Every input has one, so a key that would be too long is cut, and told apart by a hash. */
  report(): S3Address {
    const whole = `${this.folder("reports")}${this.path}`;
    if (fits(`${whole}.json`)) return this.at(`${whole}.json`);
    const ending = `~${this.pathHash}.json`;
    const characters = [...whole];
    while (!fits(characters.join("") + ending)) characters.pop();
    return this.at(characters.join("") + ending);
  }

  /** Prefixes that cover all outputs and rejects under any mapping, and perhaps those of other inputs too. */
  prefixes(withFailedRejects = true): S3Address[] {
    const textStart = this.stem.length < this.path.length ? `${this.stem}.` : this.stem;
    const start = isTextKey(this.path) ? textStart : `${this.path}.csv`;
    const prefixes = this.isDocument
      ? [this.csvKey()]
      : [
          ...FORMATS.map((format) => this.folder(format) + start),
          this.rejectsStart(),
          ...(withFailedRejects ? [this.rejectsStart(FAILED_REJECTS)] : []),
        ];
    return prefixes.filter(fits).map((prefix) => this.at(prefix));
  }

  /** Whether some mapping would write this key for this input, leaving named parts aside. */
  owns(key: string): boolean {
    if (this.isDocument) return key === this.csvKey();
    const isRejects = REJECTS_FORMATS.some((format) => key === this.rejectsStart() + format);
    return isRejects || this.isFailedRejects(key) || FORMATS.some((format) => this.ownsIn(format, key));
  }

  private ownsIn(format: Format, key: string): boolean {
    const parts = this.partsFolder(format);
    return this.isSingleIn(format, key) || (key.startsWith(parts) && SPLIT_PART.test(key.slice(parts.length)));
  }

  private isSingleIn(format: Format, key: string): boolean {
    const single = `${this.folder(format)}${this.stem}.${format}`;
    return key === single || key === `${single}.gz`;
  }

  private partsFolder(format: Format): string {
    return this.folder(format) + partsFolderOf(this.path);
  }

  private folder(name: string): string {
    return `${this.root.key}${name}/`;
  }

  private csvKey(): string {
    return `${this.folder("csv")}${this.stem}.csv`;
  }

  /** The key of the rejects, up to their format. */
  private rejectsStart(folder = "rejects"): string {
    return `${this.folder(folder)}${this.path}.`;
  }

  private checked(key: string): S3Address {
    if (fits(key)) return this.at(key);
    const message = `an output's key would have ${Buffer.byteLength(key)} bytes, and S3 allows ${MAX_KEY_BYTES}`;
    throw new InputError("KEY_TOO_LONG", message, { hint: "Give the file a shorter key, or split by shorter values." });
  }
}
