import { readFile } from "node:fs/promises";
import { RowtreeError } from "../engine/base/errors.ts";
import type { Adapters } from "../engine/base/host.ts";
import { loadAdapters } from "../library/adapters.ts";
import { digest } from "./publish/reports.ts";
import { SETTINGS } from "./settings.ts";

export interface AdapterModule {
  adapters: Adapters;
  /** Goes into the conversion's id, since other adapters may write other outputs. */
  sha256: string;
}

let loaded: AdapterModule | undefined;

export async function adaptersAt(path: string): Promise<AdapterModule> {
  try {
    loaded ??= { adapters: await loadAdapters(path), sha256: digest(await readFile(path, "utf8")) };
    return loaded;
  } catch (cause) {
    const message = `${SETTINGS.adapters}: ${(cause as Error).message}`;
    throw new RowtreeError("infrastructure", "BAD_SETTING", message, { cause });
  }
}
