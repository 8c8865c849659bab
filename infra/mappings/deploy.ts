import { cpSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { Annotations } from "aws-cdk-lib";
import { BucketDeployment, Source } from "aws-cdk-lib/aws-s3-deployment";
import type { Construct } from "constructs";
import { acknowledgeCdkHelper, cdkHelpers } from "../cdk-helpers.ts";
import { refuse } from "../check-props.ts";
import { askChecker } from "../checker/ask.ts";
import type { CheckedMapping } from "../checker/protocol.ts";
import { withAssetFolder } from "../files.ts";
import type { Location } from "../locations.ts";
import type { RowtreeConverterProps } from "../props.ts";
import { createLast, removeAfterFailedCreation } from "../retention.ts";
import { deployParameters } from "./parameters.ts";

const DEPLOYMENT_HELPER = "Custom::CDKBucketDeployment";

/** Checks the local folder of mappings, and returns the constructs that put it into a store. */
export function deployMappings(
  scope: Construct,
  stores: { location: Location; parameterPath: string },
  props: RowtreeConverterProps,
  adapters: string | undefined,
): Construct[] {
  if (props.mappings === undefined) return [];
  const folder = resolve(props.mappings);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    refuse(scope, `mappings names ${folder}, which is not a folder. Name the folder that holds the mapping files.`);
  }
  const preface = `The mappings in ${folder} cannot be deployed.`;
  const mappings = askChecker(scope, { folder, adapters }, preface);
  if (mappings.length === 0) {
    const message = `${folder} holds no mapping. Each is a .yaml, .yml or .json file at the top of that folder.`;
    Annotations.of(scope).addWarningV2("rowtree:noMappings", message);
    return [];
  }
  if (props.mappingStore === "ssm") return deployParameters(scope, folder, mappings, stores.parameterPath);
  const deployment = deployObjects(scope, folder, mappings, stores.location);
  // A rollback can remove only an empty bucket, so a new one is filled when little else is left that could fail.
  if (!props.mappingBucket) createLast(scope, deployment);
  return [deployment];
}

function deployObjects(scope: Construct, folder: string, mappings: CheckedMapping[], to: Location): Construct {
  const deployment = withAssetFolder(scope, (asset) => {
    for (const path of new Set(mappings.flatMap(({ file, namedFiles }) => [file, ...namedFiles]))) {
      cpSync(join(folder, path), join(asset, path), { dereference: true });
    }
    return new BucketDeployment(scope, "MappingObjects", {
      sources: [Source.asset(asset)],
      destinationBucket: to.bucket,
      destinationKeyPrefix: to.prefix || undefined,
      // The store may also hold mappings that people have uploaded.
      prune: false,
      retainOnDelete: true,
    });
  });
  acknowledgeCdkHelper(scope, DEPLOYMENT_HELPER, ["IAM4", "IAM5", "L1"]);
  for (const helper of cdkHelpers(scope, DEPLOYMENT_HELPER)) removeAfterFailedCreation(helper);
  return deployment;
}
