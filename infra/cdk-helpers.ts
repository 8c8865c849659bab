// The functions that the CDK adds to a stack to run its custom resources. Each is found by the start of its id.
import { Stack, Validations } from "aws-cdk-lib";
import type { Construct, IConstruct } from "constructs";

export function cdkHelpers(scope: Construct, idStart: string): IConstruct[] {
  return Stack.of(scope).node.children.filter(({ node }) => node.id.startsWith(idStart));
}

/** Accepts cdk-nag's findings on such a function. */
export function acknowledgeCdkHelper(scope: Construct, idStart: string, rules: string[]): void {
  const reason = "The CDK writes this function and its role, and runs it only during a deploy.";
  for (const helper of cdkHelpers(scope, idStart)) {
    Validations.of(helper).acknowledge(...rules.map((rule) => ({ id: `AwsSolutions-${rule}`, reason })));
  }
}
