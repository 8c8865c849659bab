import { once } from "node:events";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { examplesIn, folderWith } from "../cli/running.ts";
import { answersLikeTheEndpoint, CSV, MAPPINGS, problemIn, rowsOf, XML } from "./cases.ts";
import { answerTo, serve } from "./serving.ts";

const root = mkdtempSync(join(tmpdir(), "rowtree-serve-"));
let server: Awaited<ReturnType<typeof serve>>;
beforeAll(async () => {
  for (const [name, text] of Object.entries({ ...MAPPINGS, "../outside.yaml": MAPPINGS["people.yaml"] })) {
    mkdirSync(dirname(join(root, "maps", name)), { recursive: true });
    writeFileSync(join(root, "maps", name), text);
  }
  server = await serve(root, "--mappings", "maps");
});
afterAll(async () => {
  await server.stop();
  rmSync(root, { recursive: true });
});

const post = (name, headers = {}, to = server) => to.send({ path: `/convert/${name}`, headers, body: CSV });

async function serveHere(cwd, ...args) {
  const own = await serve(cwd, ...args);
  onTestFinished(() => own.stop());
  return own;
}

answersLikeTheEndpoint((request) => server.send(request));

test("it listens on loopback, and refuses a foreign Host", async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  for (const host of ["example.test", "localhost.example.test:80", "127.0.0.1@example.test"]) {
    expect(problemIn(await post("people", { host }))).toMatchObject({ status: 403, code: "FOREIGN_HOST" });
  }
  expect((await post("people", { host: "localhost:9" })).status).toBe(200);
});

test("the health route and the list of mappings answer GET and HEAD, to its own Host only", async () => {
  const names = ["b c.yaml", "a.json", "a.yml", ".hidden.yaml", "table.csv", "sub/inner.yaml", "folder.yaml/x"];
  const folder = folderWith(Object.fromEntries(names.map((name) => [name, "version: 1"])));
  const own = await serveHere(folder.cwd, "--mappings", ".");
  const get = async (path) => JSON.parse((await own.send({ method: "GET", path })).body);
  expect(await get("/health?probe=1")).toEqual({ status: "ok" });
  expect(await get("/mappings")).toEqual({ mappings: ["a", "b c"] });
  folder.write("new.yaml", "version: 1");
  expect(await get("/mappings")).toEqual({ mappings: ["a", "b c", "new"] });
  for (const path of ["/health", "/mappings"]) {
    expect(await own.send({ method: "HEAD", path })).toMatchObject({ status: 200, body: Buffer.alloc(0) });
    expect(await own.send({ path })).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } });
    expect((await own.send({ method: "GET", path, headers: { host: "example.test" } })).status).toBe(403);
  }
});

test("while the mappings folder is gone, no route says that all is well or that a name is wrong", async () => {
  const folder = folderWith({ "maps/people.yaml": MAPPINGS["people.yaml"] });
  const own = await serveHere(folder.cwd, "--mappings", "maps");
  const get = (path) => own.send({ method: "GET", path });
  rmSync(join(folder.cwd, "maps"), { recursive: true });
  for (const answer of [await get("/health"), await get("/mappings"), await post("people", {}, own)]) {
    expect(problemIn(answer)).toMatchObject({
      status: 503,
      code: "CANNOT_READ",
      detail: expect.stringContaining("cannot read maps"),
    });
  }
  mkdirSync(join(folder.cwd, "maps"));
  expect((await get("/health")).status).toBe(200);
});

test.each([
  ["poeple", "Check the name's spelling"],
  ["v1.2", "Check the name's spelling"],
  ["people.yaml", "Give the name alone"],
  ["sub%2Finner", "Give the name alone"],
])("the unknown name %s gets a hint that fits", async (name, hint) => {
  expect(problemIn(await post(name)).hint).toContain(hint);
});

test("a new, an edited and a deleted mapping count at once", async () => {
  const path = join(root, "maps/edited.yaml");
  expect((await post("edited")).status).toBe(404);
  for (const name of ["first", "second"]) {
    writeFileSync(path, MAPPINGS["people.yaml"].replace("people", name));
    expect((await post("edited")).body.toString()).toBe(XML.replaceAll("people", name));
  }
  rmSync(path);
  expect((await post("edited")).status).toBe(404);
});

test("requests at the same time keep their own rows, and callers who leave do no harm", async () => {
  const sending = server.open({ path: "/convert/people", headers: { expect: "100-continue" } }).on("error", () => {});
  await once(sending, "continue");
  sending.write("id,name\n", () => sending.destroy());
  const receiving = server.open({ path: "/convert/wide" }).end(rowsOf(1000));
  (await once(receiving, "response"))[0].destroy();

  const counts = [30_000, 1, 20_000, 2];
  const answers = await Promise.all(
    counts.map((count) => server.send({ path: "/convert/people", body: rowsOf(count) })),
  );
  expect(answers.map(({ body }) => body.toString().split("<person ").length - 1)).toEqual(counts);
});

test("the log has a line for each request, and no cell", async () => {
  await server.send({ path: "/convert/people?a=secret", body: "id,name\nsecret,a\n" });
  await vi.waitFor(() => expect(server.log.at(-1)).toBe("POST /convert/people 422 BAD_VALUE"), 20_000);
  expect(server.log.join("\n")).not.toMatch(/secret|INTERNAL/);
});

test.each(["SIGINT", "SIGTERM"])("%s lets a request under way finish, with the adapters", async (signal) => {
  const { path } = folderWith({ "a.mjs": "export const shout = (text) => text.toUpperCase();" });
  const own = await serveHere(root, "--mappings", "maps/", "--adapters", path("a.mjs"));
  const outgoing = own.open({ path: "/convert/no-adapter", headers: { expect: "100-continue" } });
  await once(outgoing, "continue");
  const exit = own.stop(signal);
  await vi.waitFor(() => expect(post("people", {}, own)).rejects.toThrow(), 20_000);
  expect((await answerTo(outgoing.end(CSV))).body.toString()).toContain("<name>ZOË &amp; CO</name>");
  expect(await exit).toBe(0);
});

test("a wrong call exits 2", () => {
  const { run } = folderWith({ "a.yaml": "" });
  const calls = [
    [["--mappings", "missing"], "cannot read missing"],
    [["--mappings", "a.yaml"], "cannot read a.yaml"],
    [["--mappings", ".", "--port", "70000"], "0 to 65535"],
    [["--mappings", ".", "--timeout", "61"], "from 1 to 60"],
    [["--mappings", ".", "--adapters", "missing.mjs"], "cannot read missing.mjs"],
    [["--mappings", ".", "--port", new URL(server.address).port], "it is in use [CANNOT_LISTEN]"],
  ];
  for (const [args, message] of calls) {
    expect(run("serve", ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  }
});

test("the manual's examples", async () => {
  const { files, examples } = examplesIn("docs/http.md", "console");
  const folder = folderWith(files);
  const { address } = await serveHere(folder.cwd, "--mappings", "mappings");
  expect(examples).not.toEqual([]);
  for (const example of examples) {
    const [command, ...shown] = example.split(/(?<=\n)/);
    const script = command.replace("$ curl", "curl --noproxy '*'").replace("http://127.0.0.1:8080", address);
    expect(folder.shell(script).stdout).toBe(shown.join(""));
  }
});
