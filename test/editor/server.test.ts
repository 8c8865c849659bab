// The built `rowtree edit`, over HTTP.
import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { request } from "node:http";
import { promisify } from "node:util";
import { describe, expect, onTestFinished, test } from "vitest";
import yauzl from "yauzl";
import { startEditor } from "../../scripts/editor/running.ts";
import { folderWith, manyRows } from "../cli/running.ts";
import { ORDERS } from "./editing.ts";

const VIEW = { collapsed: [], showingAll: [], query: "", onlyMissing: false };
const FILES = {
  "work/in.csv": "id,name\n1,Ada\n",
  "work/m.yaml": "version: 1\n",
  "secret.csv": "key,value\na,SECRET\n",
};

async function serving(files = FILES, args = ["m.yaml", "in.csv"]) {
  const folder = folderWith(files);
  mkdirSync(folder.path("tmp"));
  const editor = await startEditor(folder.path("work"), args, { TMPDIR: folder.path("tmp") });
  onTestFinished(async () => void (await editor.stop()));
  const { origin } = new URL(editor.address);
  /** With Node's own client, since fetch sets Host itself. */
  const send = (path, { method = "POST", headers = { origin }, body = "{}" } = {}) =>
    new Promise((resolve, reject) => {
      const sent = request(new URL(path, editor.address), { method, headers }, async (response) => {
        resolve({
          status: response.statusCode,
          headers: response.headers,
          bytes: Buffer.concat(await response.toArray()),
        });
      });
      sent.on("error", reject).end(method === "POST" ? body : undefined);
    });
  const call = async (name, body = {}) => {
    const { status, bytes } = await send(`api/${name}`, {
      body: typeof body === "string" ? body : JSON.stringify(body),
    });
    return name === "convert"
      ? String(bytes)
          .trim()
          .split("\n")
          .map((line) => JSON.parse(line))
      : { status, ...JSON.parse(bytes) };
  };
  const problemsOf = async (text) => (await call("check", { text, withRules: true })).problems;
  return { ...folder, ...editor, origin, send, call, problemsOf };
}

describe("who is answered", () => {
  test("only the page itself: its Host, its Origin and its token", async () => {
    const { send, address, origin, read } = await serving();
    const { host, port, pathname } = new URL(address);
    const body = JSON.stringify({ text: "version: 2\n", name: "new.yaml", revision: null });
    const codeOf = async (path, options) => {
      const { status, bytes } = await send(path, { body, ...options });
      return [status, JSON.parse(bytes).code];
    };
    expect(address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/[\w-]{32}\/$/);
    for (const foreign of [`example.com:${port}`, `127.0.0.1.example.com:${port}`, "127.0.0.1:1", "127.0.0.1"]) {
      expect(await codeOf("", { method: "GET", headers: { host: foreign } })).toEqual([403, "FOREIGN_HOST"]);
      expect(await codeOf("api/save", { headers: { host: foreign, origin: `http://${foreign}` } })).toEqual([
        403,
        "FOREIGN_HOST",
      ]);
    }
    for (const foreign of [
      "http://example.com",
      "null",
      "http://127.0.0.1:1",
      `https://${host}`,
      `${origin}.example.com`,
    ]) {
      expect(await codeOf("api/save", { headers: { origin: foreign } })).toEqual([403, "FOREIGN_ORIGIN"]);
      expect(await codeOf("page.js", { method: "GET", headers: { origin: foreign } })).toEqual([403, "FOREIGN_ORIGIN"]);
    }
    expect(await codeOf("api/save", { headers: {} })).toEqual([403, "FOREIGN_ORIGIN"]);
    for (const path of ["/api/save", `/${"x".repeat(32)}/api/save`, `${pathname.slice(0, -1)}x/api/save`])
      expect(await codeOf(path)).toEqual([403, "BAD_TOKEN"]);
    expect(() => read("work/new.yaml")).toThrow("ENOENT");
    expect(await codeOf("api/save")).toEqual([200, undefined]);
  });

  test("the page may load nothing but its own files, and no other file is served", async () => {
    const { send } = await serving();
    const { headers, bytes } = await send("", { method: "GET", headers: {} });
    const policy = headers["content-security-policy"];
    expect(policy).toContain("default-src 'none'; script-src 'self'");
    expect(policy).not.toMatch(/unsafe|\*|https?:/);
    expect(String(bytes)).toContain(/'nonce-(.*?)'/.exec(policy)[1]);
    for (const path of ["m.yaml", "..%2Fcli.js", "download/1", "api/constructor"])
      expect((await send(path, { method: "GET", headers: {} })).status).toBe(404);
    for (const name of ["constructor", "close", "temporaryFolder"])
      expect((await send(`api/${name}`)).status).toBe(404);
  });
});

describe("which files are read", () => {
  test("a mapping can name none outside its folder, by a path or by a link", async () => {
    const { problemsOf, path, call } = await serving();
    symlinkSync(path("secret.csv"), path("work/link.csv"));
    for (const name of ["../secret.csv", path("secret.csv"), "link.csv", "../absent.csv"]) {
      for (const setting of [
        `extends: ${name}`,
        `schema: ${name}`,
        `rules: ${name}`,
        `lookups: { t: { file: ${name}, key: key } }`,
      ]) {
        const problems = await problemsOf(`version: 1\n${setting}\n`);
        expect(
          problems.map(({ code }) => code),
          setting,
        ).toEqual(["FILE_NOT_ALLOWED"]);
      }
      expect(await call("chooseFile", { kind: "table", path: name })).toMatchObject({ status: 403 });
    }
    expect(Object.values(await call("listFiles", { kind: "table" }))).toEqual(["in.csv", 200]);
  });

  test("a schema in the folder cannot import one from outside it", async () => {
    const importing =
      '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:example:orders"><xs:include schemaLocation="../xsd/orders.xsd"/></xs:schema>';
    const { problemsOf } = await serving({ ...FILES, "work/a.xsd": importing, "xsd/orders.xsd": ORDERS["orders.xsd"] });
    expect(JSON.stringify(await problemsOf("version: 1\nschema: a.xsd\n"))).toContain("outside the mapping's folder");
  });

  test("--xsd allows a schema with its imports, and --allow any other file", async () => {
    const importing =
      '<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema" targetNamespace="urn:example:orders"><xs:include schemaLocation="../common/orders.xsd"/></xs:schema>';
    const files = { ...FILES, "main/a.xsd": importing, "common/orders.xsd": ORDERS["orders.xsd"] };
    const { call, problemsOf } = await serving(files, [
      "m.yaml",
      "in.csv",
      "--xsd",
      "../main/a.xsd",
      "--allow",
      "../secret.csv",
    ]);
    const { schema } = await call("session");
    const { text } = await call("start", { text: "version: 1\n", from: { kind: "schema", path: schema } });
    expect(text).toContain('schema: "../main/a.xsd"');
    expect(await call("target", { text, view: VIEW })).toMatchObject({ kind: "schema", rootName: "OrderBatch" });
    expect(await problemsOf("version: 1\nlookups: { t: { file: ../secret.csv, key: key } }\n")).toEqual([]);
  });
});

describe("which files are written", () => {
  test("a save keeps the file's encoding, line ends and permissions", async () => {
    const utf16 = (text) => Buffer.from(`\ufeff${text}`, "utf16le");
    const { call, path, list } = await serving({ ...FILES, "work/m.yaml": utf16("# é\r\nversion: 1\r\n") });
    chmodSync(path("work/m.yaml"), 0o640);
    const { text, revision } = await call("session");
    expect(text).toBe("# é\nversion: 1\n");
    expect(await call("save", { text: `${text}where: id\n`, name: "m.yaml", revision })).toMatchObject({
      isSaved: true,
    });
    expect(readFileSync(path("work/m.yaml"))).toEqual(utf16("# é\r\nversion: 1\r\nwhere: id\r\n"));
    expect(statSync(path("work/m.yaml")).mode & 0o777).toBe(0o640);
    expect(list("work")).toEqual(["in.csv", "m.yaml"]);
  });

  test("a save replaces only the revision that it names", async () => {
    const { call, write, read, list } = await serving();
    const { revision } = await call("session");
    write("work/m.yaml", "version: 1 # theirs\n");
    for (const old of [revision, null])
      expect(await call("save", { text: "mine", name: "m.yaml", revision: old })).toMatchObject({ isSaved: false });
    expect(read("work/m.yaml")).toBe("version: 1 # theirs\n");
    expect(list("work")).toEqual(["in.csv", "m.yaml"]);
  });

  test("nothing is saved or uploaded outside the folder, nor over another file", async () => {
    const { call, path, list, read } = await serving({ ...FILES, "work/rules/a.sch": "old" });
    symlinkSync(path("tmp"), path("work/schemas"));
    symlinkSync(path("outside.yaml"), path("work/link.yaml"));
    const before = list();
    for (const name of ["../x.yaml", path("x.yaml"), "sub/x.yaml", "in.csv", "link.yaml", "x.json"])
      expect((await call("save", { text: "version: 1\n", name, revision: null })).status, name).toBe(422);
    for (const query of [
      "rules&name=../../x.sch",
      "rules&name=../x.sch",
      "schema&name=x.xsd",
      "rules&name=x.js",
      "rules&name=a.sch",
      "mapping&name=x",
    ])
      expect((await call(`upload?kind=${query}`, "new")).status, query).toBeGreaterThanOrEqual(400);
    expect(list()).toEqual(before);
    expect(read("work/rules/a.sch")).toBe("old");
  });

  test("an uploaded table and what was converted are gone when the editor ends", async () => {
    const { call, stop, path } = await serving(FILES, []);
    expect(await call("upload?kind=table&name=..%2Fa.csv", "a,b\n1,2\n")).toMatchObject({ name: "a.csv", bytes: 8 });
    expect((await call("convert", { text: "version: 1\n" })).at(-1)).toMatchObject({
      kind: "converted",
      rows: { converted: 1 },
    });
    expect(await stop()).toBe(0);
    expect(readdirSync(path("tmp"))).toEqual([]);
  });
});

describe("converting", () => {
  test("gives progress, and then the command line's bytes for the whole table", async () => {
    const { call, send, run, read } = await serving({ ...FILES, "work/in.csv": manyRows(100_000) });
    const events = await call("convert", { text: "version: 1\n" });
    expect(events[0]).toMatchObject({ kind: "progress", total: manyRows(100_000).length });
    const { headers, bytes } = await send(events.at(-1).downloads[0].address, { method: "GET", headers: {} });
    expect(headers).toMatchObject({
      "content-type": "application/octet-stream",
      "content-disposition": "attachment; filename*=UTF-8''in.xml",
    });
    run("convert", "work/in.csv", "-o", "out.xml");
    expect(String(bytes) === read("out.xml")).toBe(true);
  });

  test("several documents come as a zip archive, and the rejects beside it", async () => {
    const { call, send, write, path } = await serving({ ...FILES, "work/in.csv": "id,n\na,1\nb,2\nc,x\n" });
    const text =
      "version: 1\nfields: { n: integer }\nerrors: { maxRejects: 1 }\noutput: { split: { by: id, name: '${id}' } }\n";
    const { downloads, rows } = (await call("convert", { text })).at(-1);
    expect(rows).toMatchObject({ converted: 2, rejected: 1 });
    expect(downloads.map(({ label }) => label)).toEqual(["in.zip", "in-rejects.jsonl"]);
    write("got.zip", (await send(downloads[0].address, { method: "GET", headers: {} })).bytes);
    const zip = await promisify(yauzl.open)(path("got.zip"));
    const names = [];
    await once(
      zip.on("entry", ({ fileName }) => names.push(fileName)),
      "end",
    );
    expect(names).toEqual(["a.xml", "b.xml"]);
  });

  test("a bad row past the preview fails it, and says where", async () => {
    const { call, problemsOf } = await serving({ ...FILES, "work/in.csv": `${manyRows(500)}x,late\n501,last\n` });
    const text = "version: 1\nfields: { id: integer }\n";
    expect(await problemsOf(text)).toEqual([]);
    expect((await call("convert", { text })).at(-1)).toMatchObject({
      kind: "failed",
      problems: [{ code: "BAD_VALUE", cells: { lines: [502], column: "id" } }],
    });
  });
});

test("a preview that never ends blocks no edit, and leaving it frees the next", async () => {
  const adapters =
    'import { writeFileSync } from "node:fs"; export function endless() { writeFileSync("started", ""); for (;;); }';
  const { call, address, origin, list } = await serving({ ...FILES, "work/a.mjs": adapters }, [
    "m.yaml",
    "in.csv",
    "--adapters",
    "a.mjs",
  ]);
  const text = "version: 1\nfields: { name: { adapter: endless } }\n";
  const leave = new AbortController();
  const body = JSON.stringify({ text, format: "xml", document: 0 });
  const endless = fetch(`${address}api/preview`, {
    method: "POST",
    headers: { origin },
    body,
    signal: leave.signal,
  }).catch(({ name }) => name);
  await expect.poll(() => list("work"), { timeout: 60_000 }).toContain("started");
  expect((await call("edit", { text, edit: { kind: "input", key: "skip", value: "0" } })).text).toContain("skip: 0");
  leave.abort();
  expect(await endless).toBe("AbortError");
  expect((await call("preview", { text: "version: 1\n", format: "xml", document: 0 })).result.text).toContain(
    "<name>Ada</name>",
  );
});

describe("the command", () => {
  test("takes a table alone, and a mapping that does not exist yet", async () => {
    expect(await (await serving(FILES, ["in.csv"])).call("session")).toMatchObject({
      isNamed: false,
      text: null,
      table: { name: "in.csv" },
    });
    expect(await (await serving(FILES, ["new.yaml"])).call("session")).toMatchObject({
      isNamed: true,
      name: "new.yaml",
      text: null,
    });
  });

  test.each([
    [["work/m.yaml", "absent.csv"], "cannot read"],
    [["absent/m.yaml"], "cannot read"],
    [["--xsd", "absent.xsd"], "cannot read"],
    [["s3://bucket/m.yaml"], "Copy it to a file"],
    [["latin1.yaml"], "neither UTF-8 nor UTF-16"],
  ])("refuses %j before it serves", (args, message) => {
    const { status, stdout, stderr } = folderWith({ ...FILES, "latin1.yaml": Buffer.from("# \xe9", "latin1") }).run(
      "edit",
      "--no-open",
      ...args,
    );
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(message);
  });

  test.runIf(process.platform === "linux")("opens its address with the system's opener", () => {
    const { shell, path, read } = folderWith({ "bin/xdg-open": '#!/bin/sh\necho "$1" > opening; mv opening opened\n' });
    chmodSync(path("bin/xdg-open"), 0o755);
    shell(
      'PATH="$PWD/bin:$PATH" "$NODE" "$BIN" edit > printed & for _ in $(seq 600); do [ -f opened ] && break; sleep 0.1; done; kill $!; wait',
    );
    expect(read("opened")).toBe(read("printed"));
  });
});
