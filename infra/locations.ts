import { Duration, Stack, Stage, Token, Validations } from "aws-cdk-lib";
import { BlockPublicAccess, Bucket, BucketEncryption, CfnBucket, type IBucket } from "aws-cdk-lib/aws-s3";
import type { Construct } from "constructs";
import { refuse } from "./check-props.ts";
import type { RowtreeConverterProps } from "./props.ts";
import { KEEP_ONCE_DEPLOYED } from "./retention.ts";

type Purpose = "input" | "output" | "mapping";

/** A folder of a bucket. */
export interface Location {
  purpose: Purpose;
  bucket: IBucket;
  /** Empty, or ends in a slash. */
  prefix: string;
  uri: string;
}

export type Locations = Record<Purpose, Location>;

const BUCKET_IDS = { input: "InputBucket", output: "OutputBucket", mapping: "MappingBucket" };

/** Makes the buckets that the props do not bring. */
export function createLocations(scope: Construct, props: RowtreeConverterProps): Locations {
  const [input, output, mapping] = (["input", "output", "mapping"] as const).map((purpose): Location => {
    const bucket = props[`${purpose}Bucket`] ?? createBucket(scope, purpose, props);
    const prefix = asFolder(scope, `${purpose}Prefix`, props[`${purpose}Prefix`] ?? "");
    return { purpose, bucket, prefix, uri: `s3://${bucket.bucketName}/${prefix}` };
  });
  refuseOverlap(scope, input, output, "outputs would land among the uploads, and could set off a loop");
  refuseOverlap(scope, input, mapping, "lookup tables would be converted, and an upload could replace a mapping");
  refuseOverlap(scope, output, mapping, "the function could overwrite its mappings");
  return { input, output, mapping };
}

function createBucket(scope: Construct, purpose: Purpose, { encryptionKey }: RowtreeConverterProps): Bucket {
  const bucket = new Bucket(scope, BUCKET_IDS[purpose], {
    blockPublicAccess: BlockPublicAccess.BLOCK_ALL,
    enforceSSL: true,
    ...(encryptionKey
      ? { encryption: BucketEncryption.KMS, encryptionKey, bucketKeyEnabled: true }
      : { encryption: BucketEncryption.S3_MANAGED }),
    versioned: purpose === "mapping" || undefined,
    lifecycleRules: [{ abortIncompleteMultipartUploadAfter: Duration.days(purpose === "input" ? 7 : 1) }],
    removalPolicy: KEEP_ONCE_DEPLOYED,
  });
  // The policy is a resource of its own. Without it, a bucket that outlives its stack would accept plain HTTP.
  bucket.policy?.applyRemovalPolicy(KEEP_ONCE_DEPLOYED);
  Validations.of(bucket).acknowledge({
    id: "AwsSolutions-S1",
    reason: "Where access logs go is a choice for the whole account. To have them, pass in a bucket that logs.",
  });
  return bucket;
}

function asFolder(scope: Construct, name: string, prefix: string): string {
  if (Token.isUnresolved(prefix)) {
    refuse(scope, `${name} must be known at synth, so that it can be checked for loops. Use plain text.`);
  }
  if (prefix === "") return prefix;
  const folder = prefix.endsWith("/") ? prefix : `${prefix}/`;
  const segments = folder.split("/").slice(0, -1);
  if (segments.some((segment) => ["", ".", ".."].includes(segment))) {
    refuse(scope, `${name} is ${JSON.stringify(prefix)}. Name a folder with no bucket or leading slash, as in "a/b/".`);
  }
  // IAM and CloudFormation give these a meaning, and a comma separates the stores in ROWTREE_MAPPINGS.
  const special = /[*?,\p{Cc}]|\$\{|\{\{/u.exec(folder);
  if (special) refuse(scope, `${name} may not hold ${JSON.stringify(special[0])}. Choose a folder without it.`);
  return folder;
}

/** Whether one folder is, or lies in, the other. */
export function overlaps(a: Location, b: Location): boolean {
  return sameBucket(a.bucket, b.bucket) && (a.prefix.startsWith(b.prefix) || b.prefix.startsWith(a.prefix));
}

function sameBucket(a: IBucket, b: IBucket): boolean {
  const name = knownName(a);
  if (name !== knownName(b)) return false;
  // A name such as `lake-${Aws.ACCOUNT_ID}` means another bucket wherever it is deployed.
  return (
    !Token.isUnresolved(name) || (Stage.of(a) === Stage.of(b) && Stack.of(a).environment === Stack.of(b).environment)
  );
}

function refuseOverlap(scope: Construct, a: Location, b: Location, harm: string): void {
  if (!overlaps(a, b)) return;
  refuse(
    scope,
    `${a.purpose}Prefix "${a.prefix}" and ${b.purpose}Prefix "${b.prefix}" overlap in one bucket: ${harm}. ` +
      `Use two buckets, or two folders side by side, such as "${a.purpose}/" and "${b.purpose}/".`,
  );
}

/** A bucket of this app hides even a fixed name behind a token, which an import of that name would not equal. */
function knownName(bucket: IBucket): string {
  const resource = bucket.node.defaultChild;
  const fixed = CfnBucket.isCfnBucket(resource) ? resource.bucketName : undefined;
  return fixed === undefined || Token.isUnresolved(fixed) ? bucket.bucketName : fixed;
}
