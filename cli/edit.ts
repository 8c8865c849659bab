import open from "open";
import { EXTENSIONS } from "../editor/files/folder.ts";
import { EditorServer } from "../editor/server/server.ts";
import { callError } from "../library/call-errors.ts";
import { isRemote, openAdapters } from "./open.ts";
import { say } from "./terminal.ts";

export interface EditFlags {
  xsd?: string;
  allow?: string[];
  adapters?: string;
  param?: Record<string, string>;
  port: number;
  open: boolean;
}

/** Serves until a signal comes. */
export async function editCommand(
  first: string | undefined,
  second: string | undefined,
  flags: EditFlags,
): Promise<void> {
  // Whoever has no mapping yet names only the table, and other commands take the table first.
  const [mapping, table] = first !== undefined && EXTENSIONS.table.test(first) ? [second, first] : [first, second];
  const remote = [mapping, table].find((address) => address !== undefined && (isRemote(address) || address === "-"));
  if (remote) throw callError("BAD_CALL", `the editor cannot open ${remote}`, "Copy it to a file on this machine.");
  // A module that cannot be loaded is reported here, and not with each preview.
  await openAdapters(flags.adapters);
  const { xsd: schema, allow: allowed, adapters, param: params } = flags;
  const server = new EditorServer({ mapping, table, schema, allowed, adapters, params });
  const address = await server.listen(flags.port);
  const stopped = new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.once(signal, resolve);
  });
  process.stdout.write(`${address}\n`);
  say("rowtree: the editor is at that address, until you press Ctrl+C");
  if (flags.open) await openBrowser(address);
  await stopped;
  await server.close();
}

async function openBrowser(address: string): Promise<void> {
  const giveUp = (): void => say("rowtree: no browser could be started; open the address yourself");
  await open(address).then((child) => child.on("error", giveUp), giveUp);
}
