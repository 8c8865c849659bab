// Runs a program in a process of its own, to time it or to hash what it writes.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { join } from "node:path";
import { text as readText } from "node:stream/consumers";
import { SaxesParser } from "saxes";

/** A program and its arguments. It writes its result to standard output, and its peak KiB to descriptor 3. */
export type Command = string[];

export interface Usage {
  cpuSeconds: number;
  wallSeconds: number;
  peakMiB: number;
}

export function nodeCommand(script: string, ...args: string[]): Command {
  return [process.execPath, "--require", join(import.meta.dirname, "peak-memory.cjs"), script, ...args];
}

/** Node would give a program sockets, which cannot be opened by a name such as /dev/stdout. A shell's pipe can. */
function piped(script: string, command: Command): string[] {
  return ["-o", "pipefail", "-c", `${script} | cat`, "bash", ...command];
}

/** The shell's `time` counts every thread, from start-up to exit. */
function measureOnce(command: Command): Usage {
  const script = 'TIMEFORMAT="%R %U %S"; time "$@" 3>&1 >/dev/null';
  const { status, stdout, stderr, error } = spawnSync("bash", piped(script, command), { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${error?.message ?? stderr}`);
  const [wall, user, system] = stderr.trim().replaceAll(",", ".").split(/\s/).slice(-3).map(Number);
  return { cpuSeconds: user + system, wallSeconds: wall, peakMiB: Number(stdout) / 1024 };
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The medians for each command. The commands take turns, so that a busy spell does not fall on one alone. */
export function measure(commands: Command[], runs: number): Usage[] {
  const rounds = Array.from({ length: runs }, () => commands.map(measureOnce));
  return commands.map((_, index) => {
    const of = (key: keyof Usage): number => median(rounds.map((round) => round[index][key]));
    return { cpuSeconds: of("cpuSeconds"), wallSeconds: of("wallSeconds"), peakMiB: of("peakMiB") };
  });
}

/** `content` hashes the names and texts of the XML elements, for a peer that cannot be told how to lay them out. */
export type Agreement = "bytes" | "content";

export async function outputHash(command: Command, agreement: Agreement): Promise<string> {
  const child = spawn("bash", piped('"$@" 3>/dev/null', command), { stdio: ["ignore", "pipe", "pipe"] });
  // Shown only on failure, so that the warnings of a good run stay out of the tables.
  const messages = readText(child.stderr);
  const closed = once(child, "close");
  const hash = createHash("sha256");
  if (agreement === "bytes") {
    for await (const chunk of child.stdout) hash.update(chunk);
  } else {
    const parser = new SaxesParser();
    let pending = "";
    parser.on("opentag", ({ name }) => (pending += `\0${name}\0`));
    parser.on("closetag", () => (pending += "\0/"));
    parser.on("text", (text) => (pending += text.trim() === "" ? "" : text));
    for await (const chunk of child.stdout.setEncoding("utf8")) {
      parser.write(chunk);
      hash.update(pending);
      pending = "";
    }
  }
  const [status] = await closed;
  if (status !== 0) throw new Error(`${command.join(" ")} failed:\n${await messages}`);
  return hash.digest("hex");
}
