/** Undefined for a URL that names no Region, such as that of the local service. */
export function regionOfQueue(url: string): string | undefined {
  return /^https:\/\/sqs\.([\w-]+)\.amazonaws\./.exec(url)?.[1];
}
