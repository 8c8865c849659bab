// Unpacks an input, and picks the reader for its kind. Only the reader of CSV is loaded before it is needed.
import type { Warnings } from "../base/warnings.ts";
import { ByteReader } from "./byte-reader.ts";
import { openCsv } from "./csv/open.ts";
import { isBlank, openEmpty } from "./empty.ts";
import { gunzipped, isGzip } from "./gzip.ts";
import type { InputHost, OpenedInput } from "./records.ts";
import type { InputSettings } from "./settings.ts";
import { limited } from "./zip/limit.ts";

type Opener = (reader: ByteReader, gzip: boolean) => Promise<OpenedInput>;

/** Opens CSV, fixed-width text, a workbook or a zip archive. If this throws, the source is closed. */
export function openInput(
  source: AsyncIterable<Uint8Array>,
  settings: InputSettings,
  warnings: Warnings,
  host: InputHost = {},
): Promise<OpenedInput> {
  const open = (file: ByteReader, isMember: boolean): Promise<OpenedInput> =>
    withoutGzip(file, async (unpacked, gzip) => {
      const isArchive = isZip(await unpacked.peek(4));
      // A gzip file has no stated size. Inside or around an archive, it must not get past the archive's limit.
      const limit = settings.limits.unpackedBytes;
      const reader = gzip && (isMember || isArchive) ? unpacked.through((bytes) => limited(bytes, limit)) : unpacked;
      if (host.allowEmpty && !isMember && (await isBlank(reader))) return openEmpty(reader);
      if (!isArchive) return openText(reader, settings, warnings);
      const openMember = isMember ? undefined : (content: ByteReader): Promise<OpenedInput> => open(content, true);
      return (await import("./zip/open.ts")).openZip(reader, openMember, settings, warnings, host);
    });
  return open(new ByteReader(source), false);
}

async function withoutGzip(file: ByteReader, open: Opener): Promise<OpenedInput> {
  let reader = file;
  try {
    const gzip = isGzip(await reader.peek(2));
    if (gzip) reader = reader.through(gunzipped);
    const input = await open(reader, gzip);
    return { ...input, layout: { ...input.layout, gzip: gzip || input.layout.gzip } };
  } catch (error) {
    await reader.close();
    throw error;
  }
}

async function openText(reader: ByteReader, settings: InputSettings, warnings: Warnings): Promise<OpenedInput> {
  const { widths } = settings;
  if (widths) return (await import("./fixed/open.ts")).openFixedWidth(reader, widths, settings, warnings);
  const input = await openCsv(reader, settings, warnings);
  return { ...input, layout: { gzip: false, ...input.layout } };
}

/** The signatures of a first member, of an archive with no members, and of one that was written in parts. */
export function isZip(start: Buffer): boolean {
  return /^504b(0304|0506|0708)/.test(start.toString("hex"));
}
