/** The environment variables that the function reads. The first three are all that it needs. */
export const SETTINGS = {
  /** `s3://bucket/` or `s3://bucket/prefix/`. */
  output: "ROWTREE_OUTPUT",
  /** Stores to try in order, comma-separated: `s3://bucket/prefix/`, `ssm:/path/`. */
  mappings: "ROWTREE_MAPPINGS",
  /** The name or ARN of the bus that results are announced on. */
  eventBus: "ROWTREE_EVENT_BUS",
  /** `s3://bucket/prefix/`: the only objects to convert. The first folder after the prefix names the mapping. */
  input: "ROWTREE_INPUT",
  /** A JSON list of glob patterns: the keys to convert, in place of the default ones. */
  include: "ROWTREE_INCLUDE",
  /** A JSON list of glob patterns: keys to ignore, besides the working files of Spark, Hadoop, Flink and macOS. */
  exclude: "ROWTREE_EXCLUDE",
  /** `true` deletes an input's outputs, rejects and report when the input is deleted. */
  deleteOutputs: "ROWTREE_DELETE_OUTPUTS",
  /** `true` takes an empty file for a table of no rows. */
  allowEmptyInputs: "ROWTREE_ALLOW_EMPTY_INPUTS",
  /** `true` fails a file that has no mapping. */
  requireMapping: "ROWTREE_REQUIRE_MAPPING",
  /** `true` also takes `.xml`, `.json` and `.jsonl` uploads, and makes CSV of them. */
  unmarshal: "ROWTREE_UNMARSHAL",
  /** The path of an ES module that exports adapters. */
  adapters: "ROWTREE_ADAPTERS",
  /** The size of the temporary storage, in MiB. */
  tempMb: "ROWTREE_TEMP_MB",
  /** Messages from this queue are not converted again; they get their failed report. */
  deadLetterQueueArn: "ROWTREE_DEAD_LETTER_QUEUE_ARN",
  /** The value of the metrics' `service` dimension. */
  metricsService: "ROWTREE_METRICS_SERVICE",
  /** How long a connection may be silent before it counts as broken. */
  stallMs: "ROWTREE_STALL_MS",
  /** The state machine that converts large files in ranges. */
  stateMachineArn: "ROWTREE_STATE_MACHINE_ARN",
  /** A file of more bytes than this is large. */
  scaleOutBytes: "ROWTREE_SCALE_OUT_BYTES",
} as const;

export const DEFAULT_SCALE_OUT_BYTES = 1024 ** 3;

/** Under the output prefix. It holds the pieces of large files while they are converted. */
export const WORK_FOLDER = "_work/";

/** What the state machine asks of the function. */
export type ScaleOutStep = "plan" | "convert" | "copy" | "publish" | "clean" | "fail";

export const EVENT_SOURCE = "rowtree";

export const EVENT_DETAIL_TYPES = { converted: "Conversion Succeeded", failed: "Conversion Failed" } as const;

/** Of the event that `deleteOutputs` adds. */
export const DELETION_DETAIL_TYPE = "Outputs Deleted";
