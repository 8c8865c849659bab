import { CfnParameter, Duration, Size } from "aws-cdk-lib";
import { Annotations, Match } from "aws-cdk-lib/assertions";
import { Bucket } from "aws-cdk-lib/aws-s3";
import { describe, expect, test } from "vitest";
import { build, lake, synth } from "./synth.ts";

describe("synth refuses", () => {
  const both = (a, b, more) => (stack) => ({ [a]: lake(stack, "A"), [b]: lake(stack, "B"), ...more });
  test.each([
    [both("inputBucket", "outputBucket"), /could set off a loop\. Use two buckets/],
    [both("inputBucket", "outputBucket", { inputPrefix: "a", outputPrefix: "a/b" }), /"a\/" and outputPrefix "a\/b\/"/],
    [both("inputBucket", "outputBucket", { inputPrefix: "a/b", outputPrefix: "a" }), /overlap/],
    [both("inputBucket", "mappingBucket", { mappingPrefix: "m" }), /could replace a mapping/],
    [both("outputBucket", "mappingBucket", { outputPrefix: "o" }), /overwrite its mappings/],
    [(stack) => ({ inputBucket: new Bucket(stack, "A", { bucketName: "lake" }), outputBucket: lake(stack) }), /loop/],
    [(stack) => ({ inputBucket: new Bucket(stack, "A"), outputBucket: stack.node.findChild("A") }), /loop/],
    [(stack) => ({ inputPrefix: new CfnParameter(stack, "P").valueAsString }), /must be known at synth/],
    [{ inputPrefix: "/in" }, /no bucket or leading slash/],
    [{ outputPrefix: "s3://lake/out/" }, /no bucket or leading slash/],
    [{ outputPrefix: "out*" }, /may not hold "\*"/],
    [{ mappingPrefix: "a,b" }, /may not hold ","/],
    [{ mappingParameterPath: "rowtree" }, /must start with a slash/],
    [{ mappingParameterPath: "/" }, /every parameter/],
    [{ mappingParameterPath: "/AWS-x/" }, /aws or ssm/],
    [{ mappingParameterPath: "/a b/" }, /only letters/],
    [{ mappingParameterPath: "/a".repeat(15) }, /15 levels/],
    [{ include: "*.csv" }, /include must be a list of patterns/],
    [{ include: [] }, /include is empty, so nothing would be converted/],
    [{ exclude: ["*.csv", "tmp/"] }, /exclude has the pattern "tmp\/", which names a folder/],
    [(stack) => ({ include: [new CfnParameter(stack, "P").valueAsString] }), /include must be known at synth/],
    [
      (stack) => ({ exclude: new CfnParameter(stack, "P", { type: "CommaDelimitedList" }).valueAsList }),
      /exclude must be known/,
    ],
    [{ include: ["é".repeat(600)], exclude: ["a".repeat(900)] }, /take 2108 bytes.*room for 2048/],
    [{ trigger: "sns" }, /Use one of: notification, eventbridge, none/],
    [{ mappingStore: "SSM" }, /Use one of: s3, ssm/],
    [{ maxConcurrency: 1 }, /from 2 to 1000/],
    [{ memorySize: 128 }, /from 256 to 10240 MB/],
    [{ timeout: Duration.hours(1) }, /from 30 to 900 seconds/],
    [{ ephemeralStorageSize: Size.gibibytes(11) }, /from 512 to 10240 MiB/],
    [{ vpcSubnets: {} }, /Set vpc, or remove vpcSubnets/],
  ])("case %#", (props, message) => {
    expect(() => build(props)).toThrow(message);
  });

  test("but not folders whose names only begin alike", () => {
    const { environment } = synth(both("inputBucket", "outputBucket", { inputPrefix: "data", outputPrefix: "data2" }));
    expect([environment.ROWTREE_INPUT, environment.ROWTREE_OUTPUT]).toEqual(["s3://lake/data/", "s3://lake/data2/"]);
  });
});

test("a timeout of up to 30 minutes is still taken, with a warning", () => {
  const { stack, handler } = synth({ timeout: Duration.minutes(30) });
  expect(handler.Timeout).toBe(1800);
  expect(Annotations.fromStack(stack).findWarning("*", Match.stringLikeRegexp("more than 900"))).toHaveLength(1);
});

test("a pattern that repeats inputPrefix gets a warning", () => {
  const { stack } = synth({ inputPrefix: "in", include: ["in/orders/**"], exclude: ["inbox/**"] });
  const warnings = Annotations.fromStack(stack).findWarning("*", Match.anyValue());
  expect(warnings.map(({ entry }) => entry.data)).toEqual([expect.stringMatching(/^include .*only under "in\/in\/"/)]);
});
