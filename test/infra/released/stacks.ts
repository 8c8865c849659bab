// The stacks whose released templates are stored beside this file. They use only props that the release had.
import { App, Duration, Stack } from "aws-cdk-lib";
import { Key } from "aws-cdk-lib/aws-kms";
import { Bucket } from "aws-cdk-lib/aws-s3";

/** Replacing one of these loses files, messages or logs. */
export const STATEFUL_TYPES = ["AWS::S3::Bucket", "AWS::SQS::Queue", "AWS::Logs::LogGroup"];

export const PROPS = {
  "ready-made": () => ({ mappings: "mappings" }),
  encrypted: (stack) => ({
    encryptionKey: new Key(stack, "Key"),
    trigger: "eventbridge",
    inputPrefix: "in",
    outputPrefix: "out",
    http: true,
    timeout: Duration.minutes(5),
  }),
  "shared-bucket": (stack) => ({ inputBucket: Bucket.fromBucketName(stack, "Lake", "lake"), unmarshal: true }),
};

/** Writes a cloud assembly to `outdir`, and gives its template. */
export function synthesize(Converter, props, context, outdir) {
  const app = new App({ outdir, context, builtinCloudFormationValidation: false });
  const stack = new Stack(app, "Rowtree");
  new Converter(stack, "Converter", props(stack));
  return app.synth().getStackByName("Rowtree").template;
}
