// The settings `include` and `exclude`, with their defaults.
import { compileKeyPattern } from "./key-patterns.ts";

const TABLES = "*.{csv,tsv,txt}{,.gz}";
const DOCUMENTS = "*.{xml,json,jsonl}{,.gz}";

/** Where Hadoop, Spark and Hive keep data that is not committed yet, or that is no table. */
const WORKING_FOLDERS = ["_temporary", ".spark-staging-*", ".hive-staging*", "_spark_metadata", "__magic{,_job-*}"];

/** What Hadoop, Spark, Databricks, Flink and macOS write beside the data. A folder of such a name is not excluded. */
const WORKING_FILES = [
  "_SUCCESS",
  "_{started,committed}_*[0-9]",
  ".*.crc",
  "*_$folder$",
  "*._COPYING_",
  ".distcp.tmp.*",
  ".*.inprogress{,.*}",
  // Flink's S3 writer keeps the end of an unfinished part under this name, which ends in a UUID.
  "_*_tmp_????????-????-????-????-????????????",
  "._*",
  ".DS_Store",
];

interface ExcludeRule {
  pattern: string;
  /** It starts with `!`, and takes an exclusion back. */
  negated: boolean;
  /** Matches the whole key. */
  key?: RegExp;
  /** Matches the name of any one folder in the key. */
  folder?: RegExp;
}

const BUILT_IN_RULES: ExcludeRule[] = [
  ...WORKING_FOLDERS.map((pattern) => ({ pattern, negated: false, folder: compileKeyPattern(pattern) })),
  ...WORKING_FILES.map((pattern) => ({ pattern, negated: false, key: compileKeyPattern(pattern) })),
];

/** As in .gitignore, a pattern without a slash is for the name of a file or of a folder. */
function ruleOf(pattern: string): ExcludeRule {
  const regex = compileKeyPattern(pattern.replace(/^!/, ""));
  return { pattern, negated: pattern.startsWith("!"), key: regex, folder: pattern.includes("/") ? undefined : regex };
}

export class KeyFilter {
  private readonly include: readonly string[];
  private readonly included: RegExp[];
  private readonly excludeRules: ExcludeRule[];

  constructor(include: readonly string[] | undefined, exclude: readonly string[] | undefined, unmarshal: boolean) {
    this.include = include ?? (unmarshal ? [TABLES, DOCUMENTS] : [TABLES]);
    this.included = this.include.map(compileKeyPattern);
    this.excludeRules = [...BUILT_IN_RULES, ...(exclude ?? []).map(ruleOf)];
  }

  /** `path` is the key after the input prefix. */
  reasonToIgnore(path: string): string | undefined {
    const rule = this.ruleThatExcludes(path);
    if (rule) return `it matches the exclude pattern ${rule.pattern}`;
    if (this.included.some((regex) => regex.test(path))) return undefined;
    return `it matches no include pattern (${this.include.join(" ")})`;
  }

  /**
   * A `!` rule that matches the key cancels every rule before it. One that matches a folder's name takes back only the
   * exclusion of that folder, so `!keep` does not let `keep/_SUCCESS` through.
   */
  private ruleThatExcludes(path: string): ExcludeRule | undefined {
    const cancelled = this.excludeRules.findLastIndex(({ negated, key }) => negated && key?.test(path)) + 1;
    const rules = this.excludeRules.slice(cancelled);
    const folders = path.split("/").slice(0, -1);
    const deciding = [
      rules.findLast(({ key }) => key?.test(path)),
      ...folders.map((name) => rules.findLast(({ folder }) => folder?.test(name))),
    ];
    return deciding.find((rule) => rule && !rule.negated);
  }
}
