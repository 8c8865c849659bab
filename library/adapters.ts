import { statSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Adapter, Adapters } from "../engine/base/host.ts";
import { callError, onFile } from "./call-errors.ts";

/** A module's named functions, and those of the object that it exports by default. */
export async function loadAdapters(path: string): Promise<Adapters> {
  onFile("read", path, () => statSync(path));
  const hint = "It must be a JavaScript module that exports functions: export function iban(text) { … }";
  let module: { default?: object };
  try {
    module = await import(pathToFileURL(path).href);
  } catch (cause) {
    throw callError("BAD_ADAPTERS", `cannot load ${path}: ${cause instanceof Error ? cause.message : cause}`, hint);
  }
  const functions = Object.entries({ ...module.default, ...module }).filter(
    (entry): entry is [string, Adapter] => entry[0] !== "default" && typeof entry[1] === "function",
  );
  if (functions.length === 0) throw callError("BAD_ADAPTERS", `${path} exports no named function`, hint);
  return Object.fromEntries(functions);
}
