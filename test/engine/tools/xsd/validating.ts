import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { checkMapping } from "../../../../engine/run/mapping/checked-plan.ts";
import { generateSchema } from "../../../../engine/tools/xsd/generate.ts";

export async function schemaOf(mapping, columns) {
  const { plan } = await checkMapping(mapping, { columns });
  return generateSchema(plan).files;
}

/** What xmllint has against each document: "" for a valid one. A schema that it cannot compile throws. */
export function complaints(files, documents) {
  const cwd = mkdtempSync(join(tmpdir(), "rowtree-test-"));
  try {
    const names = documents.map((_, index) => `d${index}.xml`);
    for (const { name, text } of files) writeFileSync(join(cwd, name), text);
    for (const [index, name] of names.entries()) writeFileSync(join(cwd, name), documents[index]);
    const args = ["--nonet", "--noout", "--schema", files[0].name, ...names];
    const { stderr } = spawnSync("xmllint", args, { cwd, encoding: "utf8", timeout: 30_000 });
    if (stderr.includes("failed to compile")) throw new Error(`${stderr}\n${files.map(({ text }) => text).join("")}`);
    const lines = stderr.split("\n");
    return names.map((name) =>
      lines.includes(`${name} validates`) ? "" : lines.filter((line) => line.startsWith(name)).join("\n") || stderr,
    );
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
