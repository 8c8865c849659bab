/** docs/rules.md states these. */
export const LIMITS = {
  /** Of one Schematron file with all that it includes. */
  ruleBytes: 32 * 1024 * 1024,
  ruleFiles: 1000,
  /** In one rule, with those of the rules that it extends. */
  assertions: 50_000,
  /** Of one document, as UTF-8. Its tree takes about 20 times as much memory. */
  documentBytes: 16 * 1024 * 1024,
  /** For all the rules on one document, and how many more for each MiB of it. */
  seconds: 20,
  secondsPerMiB: 40,
} as const;

export function secondsFor(documentBytes: number): number {
  return Math.round(LIMITS.seconds + (LIMITS.secondsPerMiB * documentBytes) / 2 ** 20);
}
