// Compiles the AssemblyScript in engine/sources/csv/kernel/assembly. The result is kept in git, so that the source runs unbuilt.
import { writeFileSync } from "node:fs";
import asc from "assemblyscript/asc";

export const BINARY_PATH = "engine/sources/csv/kernel/binary.ts";

export async function compileKernel(): Promise<string> {
  let binary: Uint8Array | string = "";
  const flags = "-O3 --enable simd --runtime stub --noAssert --importMemory --noExportMemory --outFile kernel.wasm";
  const { error, stderr } = await asc.main(["engine/sources/csv/kernel/assembly/scan.ts", ...flags.split(" ")], {
    writeFile(_, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`${error.message}\n${stderr}`);
  const base64 = Buffer.from(binary).toString("base64");
  return `// Made from assembly/ by \`npm run kernel\`.\nexport const KERNEL_BASE64 =\n  "${base64}";\n`;
}

if (import.meta.main) writeFileSync(BINARY_PATH, await compileKernel());
