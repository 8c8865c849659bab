// Which objects are for converting.
import { isUnder, parseS3Uri, type S3Address, s3Uri } from "./aws/addresses.ts";
import type { Config } from "./config.ts";
import { compileKeyPattern } from "./key-patterns.ts";
import { documentFormatOf } from "./publish/keys.ts";

const TABLES = "*.{csv,tsv,txt}{,.gz}";
const DOCUMENTS = "*.{xml,json,jsonl}{,.gz}";

/** What Hadoop, Spark, Hive, Databricks and macOS write beside the data. They come before the user's own `exclude`. */
const WORKING_FILES = [
  "**/_temporary/**",
  "**/.spark-staging-*/**",
  "**/.hive-staging*/**",
  "**/_spark_metadata/**",
  "**/__magic{,_job-*}/**",
  "_SUCCESS",
  "_{started,committed}_*[0-9]",
  ".*.crc",
  "*_$folder$",
  "._*",
  ".DS_Store",
];

/** The settings `include` and `exclude`, with their defaults. */
export class KeyFilter {
  private readonly include: readonly string[];
  private readonly included: RegExp[];
  private readonly exclusions: { pattern: string; regex: RegExp }[];

  constructor(include: readonly string[] | undefined, exclude: readonly string[] | undefined, unmarshal: boolean) {
    this.include = include ?? (unmarshal ? [TABLES, DOCUMENTS] : [TABLES]);
    this.included = this.include.map(compileKeyPattern);
    this.exclusions = [...WORKING_FILES, ...(exclude ?? [])].map((pattern) => ({
      pattern,
      regex: compileKeyPattern(pattern.replace(/^!/, "")),
    }));
  }

  /** `path` is the key after the input prefix. */
  reasonToIgnore(path: string): string | undefined {
    const last = this.exclusions.findLast(({ regex }) => regex.test(path))?.pattern;
    if (last !== undefined && !last.startsWith("!")) return `it matches the exclude pattern ${last}`;
    if (this.included.some((regex) => regex.test(path))) return undefined;
    return `it matches no include pattern (${this.include.join(" ")})`;
  }
}

/** The key after the input prefix. */
export function pathOf({ key }: S3Address, config: Config): string {
  return key.slice(config.input?.key.length ?? 0);
}

/** Why an object is not for converting, if it is not. A call that names a `mapping` may have any file of the input. */
export function reasonToIgnore(request: S3Address & { mapping?: string }, config: Config): string | undefined {
  const { input, output, stores } = config;
  if (input && !isUnder(request, input)) return `it lies outside the input ${s3Uri(input)}`;
  const own = [output, ...stores.map(parseS3Uri)].find((folder) => folder && isUnder(request, folder));
  if (own) return `it lies in ${s3Uri(own)}, which holds outputs or mappings and may not overlap the input`;
  if (request.key.endsWith("/")) return "it is a folder marker";
  if (request.mapping !== undefined) return undefined;
  const filtered = config.keyFilter.reasonToIgnore(pathOf(request, config));
  if (filtered || config.unmarshal || !documentFormatOf(request.key)) return filtered;
  return "it is an XML or JSON document, and unmarshal is off";
}
