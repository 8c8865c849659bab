// What keeps the start short. An update of esbuild or the SDK could undo it without breaking anything else.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { inSourceTerms } from "../lambda/stack-trace.ts";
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

test("the Lambda bundle's source maps lead to the right lines, and stay small", () => {
  const names = readdirSync("dist/lambda").filter((name) => name.endsWith(".mjs"));
  const [code, maps] = ["", ".map"].map((end) =>
    names.map((name) => readFileSync(`dist/lambda/${name}${end}`, "utf8")),
  );
  expect(maps.join("").length).toBeLessThan(code.join("").length / 4);
  expect(maps.flatMap((map) => JSON.parse(map).sources).filter((path) => /^[./]/.test(path))).toEqual([]);

  // Each error code that is a call's first argument. Many follow an escape that was added after bundling.
  const found = names.flatMap((name, index) =>
    code[index].split("\n").flatMap((text, line) =>
      [...text.matchAll(/(?<=\()"[A-Z]+_[A-Z_]+"(?=,)/g)].map((match) => ({
        literal: match[0],
        place: inSourceTerms(`${pathToFileURL(`dist/lambda/${name}`)}:${line + 1}:${match.index + 1}`),
      })),
    ),
  );
  const misplaced = found.filter(({ literal, place }) => {
    const [path, line] = place.split(":");
    return !readFileSync(path, "utf8").split("\n")[line - 1].includes(literal);
  });
  expect(found.length).toBeGreaterThan(100);
  expect(misplaced).toEqual([]);
});

test("an unexpected error in the Lambda bundle is logged with the source's files and lines", () => {
  const script = `const { handler } = await import("./dist/lambda/index.mjs");
await handler({ get Records() { throw new TypeError("broken"); } }).catch(() => {});`;
  const env = { ...process.env, ROWTREE_OUTPUT: "s3://output/" };
  const { stderr } = spawnSync(process.execPath, ["--input-type=module", "-e", script], { env, encoding: "utf8" });
  const { stack } = JSON.parse(stderr);
  const [, path, line] = /\((lambda\/\S+\.ts):(\d+)\)/.exec(stack) ?? [];
  expect(path, stack).toBe("lambda/events/queue.ts");
  expect(readFileSync(path, "utf8").split("\n")[line - 1]).toContain(".Records");
  expect(stack).not.toContain(".mjs");
});

test("a frame that has no source map stays as it is", () => {
  const frames = ["    at iban (file:///opt/absent/index.mjs:1:9)", "    at run (node:internal/a:1:2)"];
  expect(frames.map(inSourceTerms)).toEqual(frames);
});
