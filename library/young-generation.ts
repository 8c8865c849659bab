/**
 * Over a long run V8 doubles its young generation to some 128 MiB, though little survives. This stops that, or allows
 * it again. It acts on the whole process, so only the bin and the Lambda handler may call it.
 */
export function allowYoungGenerationToGrow(isAllowed: boolean): void {
  // A later V8 that had dropped the flag would complain on standard error.
  if (Number.parseInt(process.versions.node, 10) > 24) return;
  process.getBuiltinModule("node:v8").setFlagsFromString(`--semi-space-growth-factor=${isAllowed ? 2 : 1}`);
}
