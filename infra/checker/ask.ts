import { spawnSync } from "node:child_process";
import { Annotations } from "aws-cdk-lib";
import type { Construct } from "constructs";
import { refuse } from "../check-props.ts";
import { builtPath } from "../files.ts";
import { type CheckedMapping, type Question, REPLY_DESCRIPTOR, type Reply } from "./protocol.ts";

/**
 * Lambda starts Node with these, so there `require` cannot load an ES module, and a .js file's kind is not guessed from
 * its syntax. A Node that does not know a flag would refuse to start.
 */
const LAMBDA_FLAGS = ["--no-experimental-require-module", "--no-experimental-detect-module"].filter((flag) =>
  process.allowedNodeEnvironmentFlags.has(flag),
);

/** Runs the built checker. Its faults stop the synth, and are listed after `preface`. */
export function askChecker(scope: Construct, question: Question, preface: string): CheckedMapping[] {
  const child = spawnSync(process.execPath, [...LAMBDA_FLAGS, builtPath("cdk-checker.js"), JSON.stringify(question)], {
    stdio: ["ignore", "ignore", "pipe", "pipe"],
    encoding: "utf8",
    maxBuffer: Number.POSITIVE_INFINITY,
  });
  const text = child.output?.[REPLY_DESCRIPTOR];
  if (!text) refuse(scope, `${preface}\nThe check ended early. ${child.error?.message ?? child.stderr}`);
  const { mappings, faults, warnings }: Reply = JSON.parse(text);
  if (faults.length > 0) refuse(scope, [preface, ...faults].join("\n"));
  for (const warning of warnings) Annotations.of(scope).addWarningV2("rowtree:mapping", warning);
  return mappings;
}
