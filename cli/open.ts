// From what is typed on the command line to an input, a mapping and adapters.
import type { MappingFault } from "../engine/base/errors.ts";
import type { Adapters } from "../engine/base/host.ts";
import { formatFault, formatWarning } from "../engine/base/messages.ts";
import { Warnings } from "../engine/base/warnings.ts";
import { builtInMapping, type LoadOptions, loadMapping } from "../engine/run/mapping/load.ts";
import type { Mapping } from "../engine/run/mapping/mapping.ts";
import { openInput } from "../engine/sources/open.ts";
import type { InputLayout } from "../engine/sources/records.ts";
import type { InputSettings } from "../engine/sources/settings.ts";
import { loadAdapters } from "../library/adapters.ts";
import { type InputSource, sourceOf, standardInput } from "../library/input.ts";
import { localFiles } from "../library/mapping-files.ts";
import { tempFiles } from "../library/temp-files.ts";
import { inputName, say } from "./terminal.ts";

export function isRemote(address: string): boolean {
  return /^(s3:\/\/|ssm:)/.test(address);
}

export async function openSource(address: string): Promise<InputSource> {
  if (isRemote(address)) return (await import("./remote.ts")).remoteSource(address);
  return address === "-" || address === "/dev/stdin" ? standardInput() : sourceOf(address);
}

/** The built-in mapping where there is no address. */
export async function openMapping(address: string | undefined, options: LoadOptions): Promise<Mapping> {
  if (address !== undefined && isRemote(address)) return (await import("./remote.ts")).remoteMapping(address, options);
  return address === undefined ? builtInMapping(options) : loadMapping(address, localFiles, options);
}

export function sayWarnings(warnings: MappingFault[]): void {
  for (const warning of warnings) say(formatFault(warning, "warning"));
}

export async function openAdapters(path: string | undefined): Promise<Adapters | undefined> {
  return path === undefined ? undefined : loadAdapters(path);
}

/** With the empty last columns, which count once a mapping asks for them. */
export function allColumns({ columns, spareColumns = [] }: InputLayout): string[] {
  return [...columns, ...spareColumns];
}

export async function layoutOf(input: string, settings: InputSettings): Promise<InputLayout> {
  const warnings = new Warnings();
  const opened = await openInput((await openSource(input)).chunks, settings, warnings, { temp: tempFiles() });
  await opened.close();
  for (const warning of warnings.list()) say(formatWarning(warning, inputName(input)));
  return opened.layout;
}
