import { Annotations, Token } from "aws-cdk-lib";
import type { Construct } from "constructs";
import { problemWithPatterns } from "../lambda/key-patterns.ts";
import { refuse } from "./check-props.ts";
import type { Location } from "./locations.ts";
import type { RowtreeConverterProps } from "./props.ts";

/** Lambda allows 4 KB for all environment variables. The other half is for addresses, which are not known at synth. */
const MAX_PATTERN_BYTES = 2048;

/** Checks `include` and `exclude` as the function will, which would otherwise fail on every call. */
export function checkPatterns(scope: Construct, input: Location, props: RowtreeConverterProps): void {
  let bytes = 0;
  for (const name of ["include", "exclude"] as const) {
    const patterns = props[name];
    if (patterns === undefined) continue;
    if (Token.isUnresolved(patterns) || [patterns].flat().some(Token.isUnresolved)) {
      refuse(scope, `${name} must be known at synth, so that its patterns can be checked. Use plain text.`);
    }
    const problem = problemWithPatterns(name, patterns);
    if (problem) refuse(scope, `${name} ${problem}.`);
    bytes += Buffer.byteLength(JSON.stringify(patterns));

    const prefixed = input.prefix && patterns.find((pattern) => pattern.replace(/^!/, "").startsWith(input.prefix));
    if (!prefixed) continue;
    Annotations.of(scope).addWarningV2(
      `rowtree:prefixInPattern:${name}`,
      `${name} has the pattern "${prefixed}", but a pattern starts after inputPrefix, so this one matches only ` +
        `under "${input.prefix}${input.prefix}". Remove "${input.prefix}" from it.`,
    );
  }
  if (bytes > MAX_PATTERN_BYTES) {
    refuse(
      scope,
      `include and exclude take ${bytes} bytes, and the function's environment has room for ${MAX_PATTERN_BYTES}. ` +
        'Join similar patterns with braces, as in "{orders,returns}/**".',
    );
  }
}
