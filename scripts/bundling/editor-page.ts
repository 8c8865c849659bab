// Builds the editor's page: one script and one style sheet, which need no network.
import { writeFileSync } from "node:fs";
import { build } from "esbuild";
import { licenceNotices } from "./licence-notices.ts";

export async function buildEditorPage(folder: string): Promise<void> {
  const { metafile } = await build({
    entryPoints: { page: "editor/page/main.tsx", index: "editor/page/index.html", icon: "editor/page/icon.svg" },
    loader: { ".html": "copy", ".svg": "copy" },
    outdir: folder,
    bundle: true,
    format: "esm",
    target: "es2023",
    minify: true,
    legalComments: "none",
    logLevel: "warning",
    metafile: true,
  });
  writeFileSync(`${folder}/THIRD-PARTY-NOTICES.txt`, licenceNotices(metafile));
}
