// What `cdk deploy` runs.
import { App, CfnOutput, Stack } from "aws-cdk-lib";
import { contextWarnings, settingsFrom } from "./context.ts";
import { RowtreeConverter } from "./index.ts";

const app = new App();

try {
  const context = app.node.getAllContext();
  // Not as annotations, which `cdk --strict` would turn into errors for a user's own keys.
  for (const warning of contextWarnings(context)) console.warn(`Warning: ${warning}`);
  const { stackName, ...props } = settingsFrom(context);
  const stack = new Stack(app, "Rowtree", { stackName, description: "rowtree: converts CSV files to XML and JSON" });
  const converter = new RowtreeConverter(stack, "Converter", props);
  // This stack has one converter, so its outputs can do without the suffix that tells several apart.
  for (const child of converter.node.children) {
    if (child instanceof CfnOutput) child.overrideLogicalId(child.node.id);
  }
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exit(1);
}
