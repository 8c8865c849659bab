import type { Duration, Size } from "aws-cdk-lib";
import type { ISecurityGroup, IVpc, SubnetSelection } from "aws-cdk-lib/aws-ec2";
import type { IEventBus } from "aws-cdk-lib/aws-events";
import type { IKey } from "aws-cdk-lib/aws-kms";
import type { RetentionDays } from "aws-cdk-lib/aws-logs";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import type { ITopic } from "aws-cdk-lib/aws-sns";

export interface RowtreeConverterProps {
  /**
   * Where CSV files arrive.
   * @default - a new private bucket, kept when the stack is deleted
   */
  readonly inputBucket?: IBucket;

  /**
   * Only files in this folder are converted. The first folder after it names the mapping.
   * @default - the whole bucket
   */
  readonly inputPrefix?: string;

  /**
   * Glob patterns for the keys to convert, counted from `inputPrefix`, such as `["*.csv", "unload/**"]`.
   * They replace the default. A pattern without a slash is for the file's name, in any folder.
   * @default - .csv, .tsv and .txt files, and with `unmarshal` .xml, .json and .jsonl files; each also with .gz
   */
  readonly include?: readonly string[];

  /**
   * Glob patterns for keys to ignore, even if `include` matches them. `!pattern` takes an exclusion back.
   * A pattern without a slash matches the name of a file or of a folder.
   * @default - only the working files of Spark, Hadoop, Flink and macOS, which these patterns add to
   */
  readonly exclude?: readonly string[];

  /**
   * Take an empty file for a table of no rows, instead of failing it.
   * @default false
   */
  readonly allowEmptyInputs?: boolean;

  /**
   * When an input is deleted, delete its outputs, rejects and report too. Expiry by a lifecycle rule does not count.
   * @default false
   */
  readonly deleteOutputs?: boolean;

  /**
   * Where outputs, rejects and reports go.
   * @default - a new private bucket, kept when the stack is deleted
   */
  readonly outputBucket?: IBucket;

  /**
   * The folder that holds `xml/`, `reports/` and the rest.
   * @default - the top of the bucket
   */
  readonly outputPrefix?: string;

  /**
   * Where mappings are looked up in S3.
   * @default - a new private, versioned bucket, kept when the stack is deleted
   */
  readonly mappingBucket?: IBucket;

  /**
   * The folder of `mappingBucket` that holds the mappings.
   * @default - the top of the bucket
   */
  readonly mappingPrefix?: string;

  /**
   * Where mappings are looked up in SSM Parameter Store.
   * @default - `/rowtree/<stack name>/<construct id>/`
   */
  readonly mappingParameterPath?: string;

  /**
   * A local folder of mappings. They are checked at synth, and deployed with the files that they name.
   * @default - no mapping is deployed
   */
  readonly mappings?: string;

  /**
   * The store that `mappings` is deployed to, and that is searched first.
   * @default "s3"
   */
  readonly mappingStore?: "s3" | "ssm";

  /**
   * Fail a file that has no mapping, instead of converting it with the built-in one.
   * @default false
   */
  readonly requireMapping?: boolean;

  /**
   * The functions that mappings may name as `adapter`: an ES module that imports only Node's own modules,
   * or a folder with an `index.mjs` and all that it imports.
   * @default - none
   */
  readonly adapters?: string;

  /**
   * How uploads reach the queue. `"eventbridge"` leaves the notifications of an existing bucket alone, so the
   * bucket must already send its events to EventBridge. With `"none"`, feed `queue` or call `handler` yourself.
   * @default "notification"
   */
  readonly trigger?: "notification" | "eventbridge" | "none";

  /**
   * Also take `.xml`, `.json` and `.jsonl` uploads, and write their rows as CSV under `csv/`.
   * @default false
   */
  readonly unmarshal?: boolean;

  /**
   * Also convert over HTTP: a function URL with IAM authorization, which takes `POST /convert/{mapping}`.
   * @default false
   */
  readonly http?: boolean;

  /**
   * Where results are announced.
   * @default - the account's default bus
   */
  readonly eventBus?: IEventBus;

  /**
   * Encrypts the new buckets, the queues and the logs.
   * @default - keys that S3, SQS and CloudWatch Logs manage
   */
  readonly encryptionKey?: IKey;

  /**
   * The function's memory, in MB.
   * @default 1769, which buys one whole processor
   */
  readonly memorySize?: number;

  /**
   * The time allowed for one file: from 30 seconds to 15 minutes.
   * @default Duration.minutes(15)
   */
  readonly timeout?: Duration;

  /**
   * Temporary storage for sorting, unsorted groups and totals that stand before their rows.
   * @default Size.gibibytes(10)
   */
  readonly ephemeralStorageSize?: Size;

  /**
   * How many queued files are converted at once: from 2 to 1,000. No concurrency is reserved.
   * @default 20
   */
  readonly maxConcurrency?: number;

  /**
   * A larger file is converted in ranges by a state machine, if it can be divided.
   * @default Size.gibibytes(1)
   */
  readonly scaleOutThreshold?: Size;

  /**
   * How many ranges of one large file are converted at once: from 1 to 4,000.
   * @default 100
   */
  readonly scaleOutConcurrency?: number;

  /**
   * Runs the function in this VPC, which needs a way to S3, SQS, SSM, EventBridge and Step Functions.
   * @default - no VPC
   */
  readonly vpc?: IVpc;

  /**
   * The function's subnets in `vpc`.
   * @default - the private subnets
   */
  readonly vpcSubnets?: SubnetSelection;

  /**
   * The function's security groups in `vpc`.
   * @default - a new group that allows all outbound traffic
   */
  readonly securityGroups?: ISecurityGroup[];

  /**
   * How long the function's logs are kept.
   * @default RetentionDays.THREE_MONTHS
   */
  readonly logRetention?: RetentionDays;

  /**
   * Told when an alarm goes off.
   * @default - the alarms notify nobody
   */
  readonly alarmTopic?: ITopic;

  /**
   * Whether to make a CloudWatch dashboard.
   * @default true
   */
  readonly dashboard?: boolean;
}
