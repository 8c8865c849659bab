// What outlives the stack, and what a failed first deploy removes.
import { CfnDeletionPolicy, CfnResource, RemovalPolicy } from "aws-cdk-lib";
import type { IConstruct } from "constructs";

/** Kept when the stack is deleted, but removed if the deploy that created it is rolled back. */
export const KEEP_ONCE_DEPLOYED = RemovalPolicy.RETAIN_ON_UPDATE_OR_DELETE;

function resourcesIn(scope: IConstruct): CfnResource[] {
  return scope.node.findAll().filter(CfnResource.isCfnResource);
}

/** For a construct of the CDK's whose removal policy cannot be passed in. */
export function removeAfterFailedCreation(scope: IConstruct): void {
  for (const resource of resourcesIn(scope)) {
    if (resource.cfnOptions.deletionPolicy === CfnDeletionPolicy.RETAIN)
      resource.applyRemovalPolicy(KEEP_ONCE_DEPLOYED);
  }
}

/** Makes `last` wait for every other resource that `scope` has so far. */
export function createLast(scope: IConstruct, last: IConstruct): void {
  const own = resourcesIn(last);
  last.node.addDependency(...resourcesIn(scope).filter((resource) => !own.includes(resource)));
}
