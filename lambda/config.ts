import { RowtreeError } from "../engine/base/errors.ts";
import { DEFAULT_MEMORY_BUDGET } from "../engine/store/workspace.ts";
import { isUnder, parseS3Uri, type S3Address, s3Uri } from "./aws/addresses.ts";
import { KeyFilter } from "./key-filter.ts";
import { problemWithPatterns } from "./key-patterns.ts";
import { DEFAULT_SCALE_OUT_BYTES, SETTINGS } from "./settings.ts";

/** The rest is for Node, the SDK and the parts in flight. */
const MEMORY_SHARE_FOR_ROWS = 1 / 16;

export interface Config {
  output: S3Address;
  input?: S3Address;
  /** The folders of the mapping stores, each ending in `/`. */
  stores: string[];
  eventBus?: string;
  requireMapping: boolean;
  unmarshal: boolean;
  keyFilter: KeyFilter;
  deleteOutputs: boolean;
  allowEmptyInputs: boolean;
  adapters?: string;
  tempBytes?: number;
  /** For rows and keys, before temporary files take them. */
  memoryBudget: number;
  deadLetterQueueArn?: string;
  stateMachineArn?: string;
  scaleOutBytes: number;
}

function badSetting(name: string, problem: string): RowtreeError {
  return new RowtreeError("infrastructure", "BAD_SETTING", `${name} ${problem}`);
}

function withSlash(uri: string): string {
  return uri.endsWith("/") ? uri : `${uri}/`;
}

function s3Folder(name: string, value: string | undefined): S3Address {
  const folder = parseS3Uri(withSlash(value ?? ""));
  if (!folder) throw badSetting(name, `must be s3://bucket/ or s3://bucket/prefix/, not "${value ?? ""}"`);
  return folder;
}

function storeFolder(text: string): string {
  const folder = withSlash(text);
  if (parseS3Uri(folder) || /^ssm:\/([\w.-]+\/)*$/.test(folder)) return folder;
  throw badSetting(SETTINGS.mappings, `must list s3://bucket/prefix/ or ssm:/path/ addresses, not "${text}"`);
}

function patternsOf(name: "include" | "exclude", json: string | undefined): string[] | undefined {
  if (json === undefined) return undefined;
  let patterns: unknown;
  try {
    patterns = JSON.parse(json);
  } catch {
    // The check below says what is expected.
  }
  const problem = problemWithPatterns(name, patterns);
  if (problem) throw badSetting(SETTINGS[name], problem);
  return patterns as string[];
}

/** A function that wrote under its own input would call itself without end. */
function refuseOverlaps({ output, input, stores }: Config): void {
  const folders: [string, S3Address | undefined][] = [
    [SETTINGS.output, output],
    [SETTINGS.input, input],
    ...stores.map((store): [string, S3Address | undefined] => [SETTINGS.mappings, parseS3Uri(store)]),
  ];
  for (const [name, folder] of folders) {
    for (const [otherName, other] of folders) {
      if (name === otherName || !folder || !other || !isUnder(folder, other)) continue;
      const problem = `(${s3Uri(folder)}) lies inside ${otherName} (${s3Uri(other)}): give each a prefix of its own`;
      throw badSetting(name, problem);
    }
  }
}

export function readConfig(environment: Record<string, string | undefined>): Config {
  const output = s3Folder(SETTINGS.output, environment[SETTINGS.output]?.trim());
  const config = { output, ...readConverterConfig(environment) };
  refuseOverlaps(config);
  return config;
}

/** All but the output, which the function that answers over HTTP does not have. */
export function readConverterConfig(environment: Record<string, string | undefined>): Omit<Config, "output"> {
  const setting = (name: keyof typeof SETTINGS): string | undefined => environment[SETTINGS[name]]?.trim() || undefined;
  const flag = (name: keyof typeof SETTINGS): boolean => {
    const text = setting(name)?.toLowerCase() ?? "false";
    if (!["true", "false", "1", "0"].includes(text)) throw badSetting(SETTINGS[name], "must be true or false");
    return ["true", "1"].includes(text);
  };
  for (const name of ["tempMb", "stallMs", "scaleOutBytes"] as const) {
    if (!/^[1-9]\d*$/.test(setting(name) ?? "1")) throw badSetting(SETTINGS[name], "must be a whole number above 0");
  }
  const memoryBytes = (Number(environment.AWS_LAMBDA_FUNCTION_MEMORY_SIZE) || Number.POSITIVE_INFINITY) * 1024 * 1024;
  return {
    input: setting("input") ? s3Folder(SETTINGS.input, setting("input")) : undefined,
    stores: (setting("mappings") ?? "")
      .split(",")
      .map((store) => store.trim())
      .filter(Boolean)
      .map(storeFolder),
    eventBus: setting("eventBus"),
    requireMapping: flag("requireMapping"),
    unmarshal: flag("unmarshal"),
    keyFilter: new KeyFilter(
      patternsOf("include", setting("include")),
      patternsOf("exclude", setting("exclude")),
      flag("unmarshal"),
    ),
    deleteOutputs: flag("deleteOutputs"),
    allowEmptyInputs: flag("allowEmptyInputs"),
    adapters: setting("adapters"),
    tempBytes: setting("tempMb") ? Number(setting("tempMb")) * 1024 * 1024 : undefined,
    memoryBudget: Math.min(DEFAULT_MEMORY_BUDGET, memoryBytes * MEMORY_SHARE_FOR_ROWS),
    deadLetterQueueArn: setting("deadLetterQueueArn"),
    stateMachineArn: setting("stateMachineArn"),
    scaleOutBytes: Number(setting("scaleOutBytes") ?? DEFAULT_SCALE_OUT_BYTES),
  };
}
