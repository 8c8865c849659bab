/**
 * Over a long run V8 doubles its young generation to some 128 MiB, though little survives. This stops that, or allows
 * it again. It acts on the whole process, so only the bin and the Lambda handler may call it.
 */
export function allowYoungGenerationToGrow(isAllowed: boolean): void {
  setV8Flag(`--semi-space-growth-factor=${isAllowed ? 2 : 1}`);
}

/**
 * V8 lets its old generation grow to four times what is alive before it collects it. That is little while a conversion
 * keeps next to nothing there, but a split output keeps the name of every part. Only the bin may call this, too.
 */
export function collectOldGenerationSooner(): void {
  setV8Flag("--heap-growing-percent=30");
}

function setV8Flag(flag: string): void {
  // A later V8 that had dropped the flag would complain on standard error.
  if (Number.parseInt(process.versions.node, 10) > 24) return;
  process.getBuiltinModule("node:v8").setFlagsFromString(flag);
}
