import { BadValue, quoted } from "../base/errors.ts";
import type { Adapter, Adapters } from "../base/host.ts";
import { Decimal } from "./decimal.ts";
import type { Value } from "./value.ts";

/** Calls the adapter of this name on a cell's text. Throws a BadValue if none is registered. */
export function findAdapter(name: string, adapters: Adapters): (text: string) => Value {
  const adapter = Object.hasOwn(adapters, name) ? adapters[name] : undefined;
  if (typeof adapter === "function") return (text) => call(name, adapter, text);
  const known = Object.keys(adapters).filter((key) => typeof adapters[key] === "function");
  throw new BadValue(
    `no adapter is called ${quoted(name)}`,
    known.length > 0
      ? `The adapters are ${known.join(", ")}.`
      : "Register it with --adapters FILE, or with the adapters option of the library or the construct.",
  );
}

function call(name: string, adapter: Adapter, text: string): Value {
  let result: unknown;
  try {
    result = adapter(text);
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw new BadValue(`the adapter ${quoted(name)} refused ${quoted(text)}: ${reason}`);
  }
  if (result === null || result === undefined || result === "") return null;
  if (typeof result === "bigint") return new Decimal(result, 0);
  if (typeof result === "number" || typeof result === "boolean") return result;
  if (typeof result === "string") {
    if (result.isWellFormed()) return result;
    throw new BadValue(`the adapter ${quoted(name)} cut a character of ${quoted(text)} in half`);
  }
  // Nobody will wait for it, and its rejection would end the process.
  if (result instanceof Promise) result.catch(() => undefined);
  const problem = new BadValue(
    `the adapter ${quoted(name)} returned ${result instanceof Promise ? "a promise" : "an object"}`,
    "An adapter is synchronous, and returns a string, a number, a bigint, a boolean or null.",
    "BAD_ADAPTER",
  );
  problem.fatal = true;
  throw problem;
}
