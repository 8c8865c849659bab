// Runs the examples in README.md and docs/*.md. A fenced block's first line says what it is:
//
//   ```csv           The input, until the page's next csv block.
//   ```yaml          A mapping, if it starts with `version: 1` or another top-level key of a mapping (then
//                    `version: 1` is put before it). It must load.
//   ```xml, ```json, ```jsonl
//                    What `rowtree convert` writes, if it is the next block after a mapping, after an input (for the
//                    built-in mapping) or after another result. Text may stand between them, but no heading.
//                    XML is compared byte for byte, JSON token for token.
//   ```text error    In the same place: the conversion fails, and each of these lines is in its standard error.
//   ```jsonl rejects In the same place: what `--rejects` gets.
//   ```csv rejects   The same, for a mapping that writes them as CSV.
//   ```xml part=a.xml
//                    In the same place: one file of a split output.
//   ```text parts    In the same place: the paths of all its files.
//   ```yaml file=base.yaml
//                    In any language: a file beside the mapping, for the rest of the page. `adapters.mjs` is passed
//                    as `--adapters`. The input is `input.csv` and the mapping `mapping.yaml`.
//   ```yaml args=--param run=7
//                    A mapping whose conversions take these further arguments.
//   ```js generated  Code that the engine generates for the mapping above it. White space does not count, and `…`
//                    stands for any code.
//
// Any other word after the language (```xml excerpt) marks a block that is not run.
// Relative links must lead to a file, and to a heading where they name one.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { loadMapping } from "../engine/run/mapping/load.ts";
import { run } from "./engine/run/harness.ts";
import { comparable } from "./reference/json-tokens.ts";

const CLI = resolve("dist/cli.js");
const FENCE = /^( *)```(\w*) *(.*)\n([\s\S]*?)^\1```$/gm;
const MAPPING_START =
  /^(?:#.*\n)*(version: 1|(?:extends|input|fields|lookups|where|namespaces|document|schema|rules|output|errors):)/;

const pages = ["README.md", ...(existsSync("docs") ? readdirSync("docs") : []).map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith(".md") && existsSync(page),
);

function blocksOf(markdown) {
  let end = 0;
  return [...markdown.matchAll(FENCE)].map((match) => {
    const [whole, indent, language, tag, body] = match;
    const afterHeading = /^#+ /m.test(markdown.slice(end, match.index));
    end = match.index + whole.length;
    const line = markdown.slice(0, match.index).split("\n").length;
    return { language, tag, line, afterHeading, text: body.replace(new RegExp(`^${indent}`, "gm"), "") };
  });
}

/** Each input and each mapping, with the files that it sees and the results that follow it. */
function examplesOf(markdown) {
  const examples = [];
  const files = {};
  let open: { results: object[] } | undefined;
  for (const block of blocksOf(markdown)) {
    const { language, tag, line, text } = block;
    const start = language === "yaml" && /^(args=|$)/.test(tag) ? MAPPING_START.exec(text) : null;
    const isResult = /^(xml|json|jsonl|text error|(jsonl|csv) rejects|text parts|\w+ part=.+)$/.test(
      `${language} ${tag}`.trim(),
    );
    if (block.afterHeading) open = undefined;
    if (tag.startsWith("file=")) {
      files[tag.slice("file=".length)] = text;
    } else if (start || (language === "csv" && tag === "")) {
      if (!start) files["input.csv"] = text;
      const mapping = start && { "mapping.yaml": /^version:/m.test(text) ? text : `version: 1\n${text}` };
      const args = tag.slice("args=".length).split(" ").filter(Boolean);
      open = { line, files: { ...files, ...mapping }, args, results: [] };
      examples.push(open);
    } else if (isResult && "input.csv" in files) {
      open?.results.push(block);
    } else {
      open = undefined;
    }
  }
  return examples.filter((example) => "mapping.yaml" in example.files || example.results.length > 0);
}

async function expectToLoad(files) {
  const store = {
    resolve: (name, from) => join(dirname(from), name),
    read: async (uri) => (uri in files ? Buffer.from(files[uri]) : undefined),
  };
  await expect(loadMapping("mapping.yaml", store)).resolves.toHaveProperty("definition");
}

function writtenIn(cwd, tag) {
  if (tag !== "parts") return readFileSync(join(cwd, tag.replace("part=", "out/")), "utf8");
  const names = readdirSync(join(cwd, "out"), { recursive: true }).filter((name) => /\.\w+$/.test(name));
  return `${names.sort().join("\n")}\n`;
}

function expectResults({ files, args, results }) {
  const cwd = mkdtempSync(join(tmpdir(), "rowtree-docs-"));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const call = [CLI, "convert", "input.csv", ...args];
  if ("mapping.yaml" in files) call.push("-m", "mapping.yaml");
  if ("adapters.mjs" in files) call.push("--adapters", "adapters.mjs");
  for (const { language, tag, text } of results) {
    const isSplit = /^ +split:|^output:.* split:/m.test(files["mapping.yaml"]?.split(/^(?=output:)/m)[1] ?? "");
    const more = [
      ...({ "": ["-f", language], rejects: ["--rejects", "rejects"] }[tag] ?? []),
      ...(isSplit ? ["-o", "out"] : []),
    ];
    const { status, stdout, stderr } = spawnSync(process.execPath, [...call, ...more], { cwd, encoding: "utf8" });
    if (tag === "error") {
      expect(status).not.toBe(0);
      for (const line of text.trimEnd().split("\n")) expect(stderr).toContain(line);
    } else {
      expect(status, stderr).toBe(0);
      const actual = tag === "" ? stdout : writtenIn(cwd, tag);
      if (language === "csv" || language === "text") expect(actual).toBe(text);
      else expect(comparable(language, actual)).toBe(comparable(language, text));
    }
  }
}

async function expectToBeGenerated(markdown, { line, text }) {
  const { files } = examplesOf(markdown).findLast((example) => example.line < line);
  const sources = [];
  const yaml = files["mapping.yaml"].replace("version: 1\n", "");
  await run(yaml, files["input.csv"], { onSource: (source) => sources.push(source.replace(/\s/g, "")) });
  const excerpts = text.replace(/\s/g, "").split("…");
  expect(sources).toContainEqual(expect.stringMatching(new RegExp(excerpts.map(RegExp.escape).join(".*"))));
}

function anchorsOf(page) {
  const headings =
    readFileSync(page, "utf8")
      .replace(FENCE, "")
      .match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
}

function brokenLinks(page) {
  const prose = readFileSync(page, "utf8")
    .replace(FENCE, "")
    .replace(/`[^`\n]*`/g, "");
  return (prose.match(/(?<=\]\()[^)\s]+/g) ?? []).filter((link) => {
    if (/^[a-z]+:/.test(link)) return false;
    const [path, anchor] = link.split("#");
    const target = path === "" ? page : join(dirname(page), decodeURIComponent(path));
    return (
      !existsSync(target) || (anchor !== undefined && target.endsWith(".md") && !anchorsOf(target).includes(anchor))
    );
  });
}

describe.each(pages)("%s", (page) => {
  test("links lead somewhere", () => {
    expect(brokenLinks(page)).toEqual([]);
  });
  const markdown = readFileSync(page, "utf8");
  for (const block of blocksOf(markdown).filter(({ tag }) => tag === "generated")) {
    test(`the generated code at line ${block.line}`, () => expectToBeGenerated(markdown, block));
  }
  for (const example of examplesOf(markdown)) {
    test(`the example at line ${example.line}`, async () => {
      if (example.results.length > 0) expectResults(example);
      else await expectToLoad(example.files);
    });
  }
});
