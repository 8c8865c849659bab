// `npm run test:package`: the package as its users get it. It installs from the registry, so `npm test` leaves it out.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import manifest from "../../package.json" with { type: "json" };

const scratch = mkdtempSync(join(tmpdir(), "rowtree-package-"));
const clone = join(scratch, "clone");
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A user's shell: without this checkout's Node 24, and without what `npm run` tells its children about it. */
const env = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_(PATH|ENV))/.test(name),
    ),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.endsWith(join("node_modules", ".bin")))
    .join(delimiter),
  npm_config_prefer_offline: "true",
  npm_config_audit: "false",
  npm_config_fund: "false",
};

async function run(cwd, command, ...args) {
  try {
    return (await promisify(execFile)(command, args, { cwd, env })).stdout;
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

const pinned = (name) => `${name}@${JSON.parse(readFileSync(`node_modules/${name}/package.json`, "utf8")).version}`;

const CSV = "order_id,Customer Name,sku,qty,price\nA7,Zoë & Co,PEN,3,1.5\nA7,Zoë & Co,INK,1,0.25\n";

const USES_LIBRARY = `
import { createReadStream } from "node:fs";
import { convert, loadMapping, MappingError } from "rowtree";

const mapping = await loadMapping("mappings/orders.yaml");
const report = await convert(createReadStream("orders.csv"), process.stdout, { mapping });
const refusal = await loadMapping({ text: "version: 0" }).catch((error: unknown) => error);
console.log(report.rows.converted, refusal instanceof MappingError);

// @ts-expect-error: this fails to compile if the types have resolved to any.
report.rows.lost;
`;

const USES_CONSTRUCT = `
import { App, Stack } from "aws-cdk-lib";
import { RowtreeConverter, type RowtreeConverterProps } from "rowtree/cdk";

const app = new App({ outdir: process.argv[2] });
const props: RowtreeConverterProps = { mappings: "mappings" };
new RowtreeConverter(new Stack(app, "Theirs"), "Converter", props);
app.synth();

// @ts-expect-error: this fails to compile if the types have resolved to any.
export const wrong: RowtreeConverterProps = { trigger: "sns" };
`;

// What a clone would hold if the work in progress were committed.
beforeAll(async () => {
  const files = await run(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const file of files.split("\0").filter(existsSync)) cpSync(file, join(clone, file));
  await run(clone, "git", "init", "--quiet");
  await run(clone, "git", "add", "--all");
  const author = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  await run(clone, "git", ...author, "commit", "--quiet", "--message=Test");
  await run(clone, "npm", "ci");
});

test("npm ci in a fresh clone builds, and gives the scripts Node 24", async () => {
  expect(await run(clone, "npm", "exec", "--call", "node --version")).toMatch(/^v24\./);
  expect(existsSync(join(clone, "dist/lambda/index.mjs"))).toBe(true);
  expect(await run(clone, "git", "status", "--porcelain")).toBe("");
});

describe.each([
  ["npm pack", "CommonJS", "c"],
  ["a git URL", "an ES module", "m"],
])("installed from %s", (source, moduleKind, kind) => {
  const project = join(scratch, source);
  const installed = (path) => join(project, "node_modules/rowtree", path);
  const compile = async (file, text, ...flags) => {
    writeFileSync(join(project, file), text);
    await run(project, "node_modules/.bin/tsc", "--strict", "--module", "nodenext", "--types", "node", ...flags, file);
  };

  beforeAll(async () => {
    mkdirSync(project);
    writeFileSync(join(project, "package.json"), '{ "private": true }');
    writeFileSync(join(project, "orders.csv"), CSV);
    cpSync("mappings", join(project, "mappings"), { recursive: true });
    if (source === "npm pack") await run(clone, "npm", "pack", "--pack-destination", scratch);
    const tarball = join(scratch, `rowtree-${manifest.version}.tgz`);
    const spec = source === "npm pack" ? tarball : `git+${pathToFileURL(clone)}`;
    await run(project, "npm", "install", spec, pinned("typescript"), pinned("@types/node"));
  });

  test("it brings the licences of what it bundles, and no CDK", () => {
    expect(readFileSync(installed("dist/THIRD-PARTY-NOTICES.txt"), "utf8")).toMatch(/^csv-parse \d.*Permission is/ms);
    expect(readFileSync(installed("dist/lambda/THIRD-PARTY-NOTICES.txt"), "utf8")).toMatch(/^@aws-sdk\/client-s3 \d/m);
    expect(readFileSync(installed("dist/editor/THIRD-PARTY-NOTICES.txt"), "utf8")).toMatch(/^preact \d/m);
    const targets = Object.values(manifest.exports).flatMap((to) => (typeof to === "string" ? to : Object.values(to)));
    expect([...targets, "LICENSE"].filter((path) => !existsSync(installed(path)))).toEqual([]);
    expect(existsSync(join(project, "node_modules/aws-cdk-lib"))).toBe(false);
  });

  test("rowtree convert runs on the system's Node", async ({ annotate }) => {
    await annotate(`Node ${await run(project, "node", "--version")}`);
    const xml = await run(project, "node_modules/.bin/rowtree", "convert", "orders.csv", "-m", "mappings/orders.yaml");
    expect(xml).toContain("<customer>Zoë &amp; Co</customer>");
    expect(xml).toContain("<total>4.75</total>");
  });

  test("it reads a workbook there", async () => {
    cpSync("test/fixtures/workbooks/cells.xlsx", join(project, "cells.xlsx"));
    expect(await run(project, "node_modules/.bin/rowtree", "convert", "cells.xlsx")).toContain("<value>01067</value>");
  });

  test("rowtree edit serves its page and a preview there", async () => {
    const editor = spawn("node_modules/.bin/rowtree", ["edit", "--no-open", "orders.csv"], { cwd: project, env });
    try {
      const [address] = await once(createInterface(editor.stdout), "line");
      expect((await fetch(`${address}page.js`)).status).toBe(200);
      const body = JSON.stringify({ text: readFileSync("mappings/orders.yaml", "utf8"), format: "xml", document: 0 });
      const answer = await fetch(`${address}api/preview`, {
        method: "POST",
        headers: { origin: new URL(address).origin },
        body,
      });
      expect((await answer.json()).result.text).toContain("<total>4.75</total>");
    } finally {
      editor.kill();
    }
  });

  test("the library's types resolve, and it converts", async () => {
    await compile("library.mts", USES_LIBRARY);
    expect(await run(project, "node", "library.mjs")).toMatch(/<total>4.75<.*2 true\n$/s);
  });

  test(`rowtree/cdk synthesizes, imported by ${moduleKind}`, async () => {
    await run(project, "npm", "install", pinned("aws-cdk-lib"), pinned("constructs"));
    await compile(`app.${kind}ts`, USES_CONSTRUCT, "--skipLibCheck");
    await run(project, "node", `app.${kind}js`, "cdk.out");
    const out = (path) => join(project, "cdk.out", path);
    const { Resources } = JSON.parse(readFileSync(out("Theirs.template.json"), "utf8"));
    const handler = Object.values(Resources).find(({ Properties }) => Properties?.Runtime === "nodejs24.x");
    // The asset is all that Lambda gets, so it must load with no node_modules above it.
    const alone = mkdtempSync(join(scratch, "lambda-"));
    cpSync(out(`asset.${handler.Properties.Code.S3Key.replace(".zip", "")}`), alone, { recursive: true });
    const load = 'import("./index.mjs").then(({ handler }) => console.log(typeof handler))';
    expect(await run(alone, process.execPath, "--eval", load)).toBe("function\n");
  });
});
