import type { Warnings } from "../../../base/warnings.ts";
import type { ByteReader } from "../../byte-reader.ts";
import type { InputSettings } from "../../settings.ts";
import { decoded, UTF8 } from "../decode.ts";
import { SAMPLE_BYTES } from "../sample.ts";
import { detectEncoding } from "./encoding.ts";
import { refuseKnownBinary } from "./foreign.ts";

/** Refuses binary data and settles the encoding. `reader` gives the file as UTF-8. */
export async function decodedText(
  file: ByteReader,
  settings: InputSettings,
  warnings: Warnings,
): Promise<{ reader: ByteReader; encoding: string }> {
  const undecoded = await file.peek(SAMPLE_BYTES);
  refuseKnownBinary(undecoded);
  const encoding = await detectEncoding(undecoded, undecoded.length < SAMPLE_BYTES, settings.encoding, warnings);
  return { reader: encoding === UTF8 ? file : file.through((bytes) => decoded(bytes, encoding)), encoding };
}
