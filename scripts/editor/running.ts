// Starts the built `rowtree edit`, and a Chromium to open it in. The tests, the screenshots and the benchmark share this.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { type Browser, chromium, type Page } from "playwright-core";

const BIN = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));
const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];

/** What is left of a small laptop's screen inside a browser's window. */
export const LAPTOP = { width: 1366, height: 720 };

export interface RunningEditor {
  address: string;
  /** Resolves to its exit code. */
  stop(): Promise<number | null>;
}

export async function startEditor(
  folder: string,
  args: readonly string[] = [],
  env: NodeJS.ProcessEnv = {},
): Promise<RunningEditor> {
  const child = spawn(process.execPath, [BIN, "edit", "--no-open", ...args], {
    cwd: folder,
    env: { ...process.env, ...env },
  });
  const exited = once(child, "close");
  let messages = "";
  child.stderr.on("data", (chunk) => {
    messages += chunk;
  });
  const [address] = await Promise.race([once(createInterface(child.stdout), "line"), exited]);
  if (typeof address !== "string") throw new Error(`rowtree edit ended with ${address}: ${messages}`);
  return {
    address,
    async stop() {
      child.kill("SIGTERM");
      return (await exited)[0];
    },
  };
}

/** The one that CHROMIUM names, or else the first on the PATH. Nothing is downloaded. */
export function launchChromium(): Promise<Browser> {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = BROWSERS.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) =>
    existsSync(path),
  );
  const executablePath = process.env.CHROMIUM ?? found;
  if (!executablePath)
    throw new Error("Chromium is not on the PATH. Install it (Debian: chromium), or set CHROMIUM to its file.");
  return chromium.launch({
    executablePath,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
}

/** Waits until the page has caught up with all that was done in it. */
export async function settled(page: Page): Promise<void> {
  await page.evaluate("new Promise((resolve) => requestAnimationFrame(resolve))");
  await page.locator('main[data-is-busy="false"]').waitFor({ state: "attached" });
}
