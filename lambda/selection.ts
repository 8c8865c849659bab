// Which objects are for converting.
import { isUnder, parseS3Uri, type S3Address, s3Uri } from "./aws/addresses.ts";
import type { Config } from "./config.ts";
import { documentFormatOf } from "./publish/keys.ts";

/** The key after the input prefix. */
export function pathOf({ key }: S3Address, config: Config): string {
  return key.slice(config.input?.key.length ?? 0);
}

/** Why an object is not for converting, if it is not. A call that names a `mapping` may have any file of the input. */
export function reasonToIgnore(request: S3Address & { mapping?: string }, config: Config): string | undefined {
  const { input, output, stores } = config;
  if (input && !isUnder(request, input)) return `it lies outside the input ${s3Uri(input)}`;
  const own = [output, ...stores.map(parseS3Uri)].find((folder) => folder && isUnder(request, folder));
  if (own) return `it lies in ${s3Uri(own)}, which holds outputs or mappings and may not overlap the input`;
  if (request.key.endsWith("/")) return "it is a folder marker";
  if (request.mapping !== undefined) return undefined;
  const filtered = config.keyFilter.reasonToIgnore(pathOf(request, config));
  if (filtered || config.unmarshal || !documentFormatOf(request.key)) return filtered;
  return "it is an XML or JSON document, and unmarshal is off";
}
