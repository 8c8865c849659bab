// What one slow or broken request can do to the others: nothing.
import { once } from "node:events";
import { existsSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../cli/running.ts";
import { MAPPINGS, problemIn, rowsOf } from "./cases.ts";
import { answerTo, serve } from "./serving.ts";

/** A cell says what to do. `wait NAME` makes the file NAME.started, and never yields until NAME.go exists. */
const ADAPTERS = `import { existsSync, writeFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
export function obey(text) {
  const [order, name] = text.split(" ");
  if (order === "exit") process.exit(3);
  if (order === "thread") return String(threadId);
  if (order === "wait") {
    writeFileSync(name + ".started", "");
    while (!existsSync(name + ".go")) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
  }
  while (order === "spin");
  return text;
}`;

async function started(...args) {
  const folder = folderWith({
    "a.mjs": ADAPTERS,
    "m.yaml": 'version: 1\nfields:\n  x: { adapter: obey }\ndocument:\n  r/x: { $each: row, $value: "${x}" }',
    "wide.yaml": MAPPINGS["wide.yaml"],
  });
  const server = await serve(folder.cwd, "--mappings", ".", "--adapters", "a.mjs", ...args);
  onTestFinished(() => server.stop("SIGKILL"));
  return {
    ...server,
    post: (cell) => server.send({ path: "/convert/m", body: `x\n${cell}\n` }),
    hasStarted: (name) => vi.waitFor(() => expect(existsSync(folder.path(`${name}.started`))).toBe(true), 60_000),
    letGo: (name) => folder.write(`${name}.go`, ""),
  };
}

const health = async (server) => (await server.send({ method: "GET", path: "/health" })).status;

test("a request that never yields holds up no other, and still gets its own answer", async () => {
  const server = await started();
  const slow = server.post("wait a");
  await server.hasStarted("a");
  expect(await health(server)).toBe(200);
  expect((await server.post("quick")).body.toString()).toContain("<x>quick</x>");
  server.letGo("a");
  expect((await slow).body.toString()).toContain("<x>wait a</x>");
});

test("an endless loop is stopped at the deadline, and leaves no thread that would keep the process alive", async () => {
  const server = await started("--timeout", "2");
  expect(problemIn(await server.post("spin"))).toMatchObject({ status: 503, code: "OUT_OF_TIME" });
  expect(await server.stop()).toBe(0);
  expect(server.log).toContain("POST /convert/m 503 OUT_OF_TIME");
});

test("the deadline also ends a caller that stops sending, and one that does not read", async () => {
  const server = await started("--timeout", "3");
  const silent = server.open({ path: "/convert/m", headers: { "content-length": "100" } }).on("error", () => {});
  silent.write("x\n");
  const answered = answerTo(silent);
  const [unread] = await once(server.open({ path: "/convert/wide" }).end(rowsOf(1000)), "response");
  unread.on("error", () => {});
  expect(problemIn(await answered)).toMatchObject({ status: 503, code: "OUT_OF_TIME" });
  // The server waits for the requests under way, so it stops only if it has closed both connections itself.
  expect(await server.stop()).toBe(0);
  expect(server.log).toContain("POST /convert/m 503 OUT_OF_TIME");
});

test("a thread that dies fails its own request alone", async () => {
  const server = await started();
  expect(problemIn(await server.post("exit"))).toMatchObject({ status: 500, code: "INTERNAL" });
  expect((await server.post("next")).status).toBe(200);
  await vi.waitFor(() => expect(server.log.join("\n")).toContain("exit code 3"), 20_000);
});

test("requests that follow each other share a thread", async () => {
  const server = await started();
  const bodies = new Set();
  for (let count = 0; count < 5; count++) bodies.add((await server.post("thread")).body.toString());
  expect([...bodies]).toEqual([expect.stringMatching(/<x>\d+<\/x>/)]);
});

test("with all 16 threads in use, the next request waits until a caller leaves", async () => {
  const server = await started();
  const callers = Array.from({ length: 16 }, (_, name) =>
    server
      .open({ path: "/convert/m" })
      .on("error", () => {})
      .end(`x\nwait ${name}\n`),
  );
  for (const name of callers.keys()) await server.hasStarted(name);
  const next = server.post("last");
  expect(await Promise.race([next, health(server)])).toBe(200);
  callers[0].destroy();
  expect((await next).body.toString()).toContain("<x>last</x>");
});
