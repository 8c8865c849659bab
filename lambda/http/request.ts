// What a request asks for, and the requests that are refused before any mapping is read.
import { MIMEType } from "node:util";
import { quoted } from "../../engine/base/errors.ts";
import { knownEncoding } from "../../engine/language/load/encodings.ts";
import { FaultCollector } from "../../engine/language/load/faults.ts";
import type { FileContext } from "../../engine/plan/functions/entry.ts";
import type { InputSettings } from "../../engine/sources/settings.ts";
import { fileNameOf } from "../../library/input.ts";
import { unknownNameHint } from "../mappings/files.ts";
import { Refusal } from "./problems.ts";

/** Lambda's limit on a request. */
export const MAX_REQUEST_BYTES = 6 * 1024 * 1024;

/** Browsers on Windows call a .csv file vnd.ms-excel. What the bytes really are is found by reading them. */
const BODY_TYPES = [
  "text/csv",
  "text/tab-separated-values",
  "text/plain",
  "application/csv",
  "application/vnd.ms-excel",
  "application/octet-stream",
  "application/gzip",
  "application/x-gzip",
  "application/zip",
  "application/x-zip-compressed",
  "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
  "application/vnd.ms-excel.sheet.macroenabled.12",
];

/** A name that can be one file's, on any disk and in any store. */
const MAPPING_NAME = /^[^/\\\p{Cc}]+$/u;
const MAX_NAME_BYTES = 250;

export interface HttpRequest {
  method: string;
  /** As it was sent, still percent-encoded; so is `query`. */
  path: string;
  query: string;
  /** By lower-case name. */
  headers: ReadonlyMap<string, string>;
  /** May stop at any point past MAX_REQUEST_BYTES, and may throw a Refusal. */
  body(): Promise<Uint8Array>;
}

/** What the headers say about the body. */
export interface BodyFacts {
  encoding?: string;
  hasHeader?: boolean;
}

function decoded(text: string, what: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw new Refusal(400, "BAD_REQUEST", `${what} is not percent-encoded UTF-8`, "Write a % itself as %25.");
  }
}

export function unknownMapping(name: string): Refusal {
  return new Refusal(404, "MAPPING_NOT_FOUND", `there is no mapping called ${quoted(name)}`, unknownNameHint(name));
}

export function mappingNameOf({ method, path }: HttpRequest): string {
  const hint = "Send POST /convert/{mapping}.";
  const segment = /^\/convert\/([^/]+)$/.exec(path)?.[1];
  if (segment === undefined) throw new Refusal(404, "NOT_FOUND", `there is nothing at ${quoted(path)}`, hint);
  if (method !== "POST") {
    throw new Refusal(405, "METHOD_NOT_ALLOWED", `${quoted(method)} is not allowed here`, hint, { allow: "POST" });
  }
  const name = decoded(segment, "the mapping's name");
  if (!MAPPING_NAME.test(name) || Buffer.byteLength(name) > MAX_NAME_BYTES) throw unknownMapping(name);
  return name;
}

export function contextOf({ query, headers }: HttpRequest): FileContext {
  // URLSearchParams would put U+FFFD for what it cannot decode.
  decoded(query, "the query");
  const params = new Map<string, string>();
  for (const [name, value] of new URLSearchParams(query)) {
    if (params.has(name)) {
      throw new Refusal(400, "BAD_REQUEST", `the query gives ${quoted(name)} twice`, "A parameter has one value.");
    }
    params.set(name, value);
  }
  const file = headers.get("rowtree-file-name") ?? "";
  if (/[^ -~]/.test(file))
    throw new Refusal(400, "BAD_REQUEST", "Rowtree-File-Name is not ASCII", "Percent-encode it.");
  const fileName = fileNameOf(decoded(file, "Rowtree-File-Name"));
  return { fileName, now: new Date(), params: Object.fromEntries(params) };
}

export function unsupported(message: string, hint: string, headers?: Record<string, string>): Refusal {
  return new Refusal(415, "UNSUPPORTED_MEDIA_TYPE", message, hint, headers);
}

function parseMediaType(text: string): MIMEType | undefined {
  try {
    return new MIMEType(text);
  } catch {
    return undefined;
  }
}

export async function bodyFactsOf({ headers }: HttpRequest): Promise<BodyFacts> {
  const coding = headers.get("content-encoding") ?? "";
  if (!/^(gzip|x-gzip|identity)?$/i.test(coding)) {
    const hint = "Send the body as it is, or with gzip.";
    throw unsupported(`the Content-Encoding ${quoted(coding)} cannot be read`, hint, { "accept-encoding": "gzip" });
  }
  const stated = headers.get("content-type") || "text/csv";
  const type = parseMediaType(stated);
  if (!type || !BODY_TYPES.includes(type.essence)) {
    const hint = "Send Content-Type: text/csv, with the file itself as the body (in curl, --data-binary @FILE).";
    throw unsupported(`the Content-Type ${quoted(stated)} is not CSV`, hint, { accept: BODY_TYPES.join(", ") });
  }
  const header = type.params.get("header")?.toLowerCase();
  const hasHeader = header === "present" || header === "absent" ? header === "present" : undefined;
  const charset = type.params.get("charset");
  // `file --mime` says binary of a gzip file, and that tells nothing of the text in it.
  if (charset === null || charset === "binary") return { hasHeader };
  const encoding = await knownEncoding(charset, undefined, new FaultCollector());
  if (encoding) return { hasHeader, encoding };
  throw unsupported(`the charset ${quoted(charset)} is unknown`, "Use a name such as utf-8 or windows-1252.");
}

/** A charset outranks the mapping's encoding: it speaks of this file, and the mapping of files in general. */
export function inputSettingsFor(settings: InputSettings, { encoding, hasHeader }: BodyFacts): InputSettings {
  if (hasHeader !== undefined && hasHeader !== (settings.header === true)) {
    const [sent, wanted] = hasHeader ? ["present", "without"] : ["absent", "with"];
    const message = `the Content-Type says header=${sent}, but the mapping reads files ${wanted} a header`;
    throw unsupported(message, "Use a mapping whose input.header fits the file.");
  }
  return { ...settings, encoding: encoding ?? settings.encoding, headerIsStated: settings.headerIsStated || hasHeader };
}
