// What keeps the start short. An update of esbuild or the SDK could undo it without breaking anything else.
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { folderWith } from "./cli/running.ts";
import { fixture, zipOf } from "./engine/sources/packing.ts";

const LOG = `import { registerHooks } from "node:module";
const files = [];
registerHooks({ load: (url, context, next) => (files.push(url), next(url, context)) });
process.on("exit", () => console.error(JSON.stringify({ files, builtins: process.moduleLoadList })));`;

test("a conversion loads few files, and none of Node's heavy modules that it does not use", () => {
  const { shell } = folderWith({ "a.csv": "a,b\n1,2\n", "log.mjs": LOG });
  const { files, builtins } = JSON.parse(shell('"$NODE" --import ./log.mjs "$BIN" convert a.csv').stderr);
  expect(files.filter((url) => url.startsWith("file:")).length).toBeLessThan(6);
  expect(builtins).toContain("NativeModule fs");
  expect(builtins.filter((name) => / (child_process|worker_threads|zlib|http)$|undici/.test(name))).toEqual([]);
});

test("the zip and workbook libraries are loaded only for the files that need them", () => {
  const inputs = { "a.csv": "a\n1\n", "a.zip": zipOf({ "a.csv": "a\n1\n" }), "a.xlsx": fixture("cells") };
  const { shell } = folderWith({ ...inputs, "log.mjs": LOG });
  // A text from each of yauzl, saxes and numfmt.
  const marks = ["central directory record", "weird empty close tag", "# ??/??"];
  const loadedFor = (name) => {
    const { files } = JSON.parse(shell(`"$NODE" --import ./log.mjs "$BIN" convert ${name}`).stderr);
    const code = files.filter((url) => url.startsWith("file:")).map((url) => readFileSync(new URL(url), "utf8"));
    return marks.map((mark) => code.join("").includes(mark));
  };
  expect(Object.keys(inputs).map(loadedFor)).toEqual([
    [false, false, false],
    [true, false, false],
    [true, true, true],
  ]);
});

test("the Lambda bundle has the schemas of the operations that it calls, and of no others", () => {
  const names = readdirSync("dist/lambda").filter((name) => name.endsWith(".mjs"));
  const code = names.map((name) => readFileSync(`dist/lambda/${name}`, "utf8")).join("\n");
  expect(["/{Key+}?x-id=UploadPartCopy", "/?lifecycle"].map((path) => code.includes(path))).toEqual([true, false]);
  expect(code).not.toMatch(/\P{ASCII}/u);
});
