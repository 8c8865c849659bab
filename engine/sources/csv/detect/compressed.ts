// Recognises the compressed formats that have no signature of their own. Hadoop and Spark write them.
import { inflateSync } from "node:zlib";

/** Text does not inflate this far without an error, so there is no need to go on. */
const MAX_INFLATED_BYTES = 1024 * 1024;

/** The default is 256 KiB. Below this, a length's second byte is a control character, which UTF-16 text has not. */
const MAX_HADOOP_CHUNK_BYTES = 0x09_00_00;

function isBinaryControl(byte: number): boolean {
  return byte < 0x09 || (byte > 0x0d && byte < 0x1a);
}

/** Text can start with a valid zlib header (RFC 1950), such as `x^` or `80`, so the stream is inflated to be sure. */
export function isZlibStream(start: Buffer): boolean {
  const hasHeader = start.length > 2 && (start[0] & 0x8f) === 0x08 && start.readUInt16BE(0) % 31 === 0;
  if (!hasHeader) return false;
  try {
    inflateSync(start, { maxOutputLength: MAX_INFLATED_BYTES });
    return true;
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    // The stream was valid as far as it was read, but its checksum was not reached. Short text can be that by chance.
    return (code === "Z_BUF_ERROR" || code === "ERR_BUFFER_TOO_LARGE") && start.some(isBinaryControl);
  }
}

/**
 * Hadoop's Snappy, LZ4 and LZO files start with two big-endian 32-bit lengths: that of a block's data, and that of its
 * first compressed chunk. A file of no data may be one length of zero.
 */
export function isHadoopBlockStream(start: Buffer): boolean {
  if (start.length === 4) return start.readUInt32BE(0) === 0;
  if (start.length < 9 || start[0] !== 0) return false;
  const dataBytes = start.readUInt32BE(0);
  const chunkBytes = start.readUInt32BE(4);
  // Snappy's worst case, which is the largest of the three.
  const mostChunkBytes = 32 + dataBytes + dataBytes / 6;
  // Two characters of UTF-32 can pass for such lengths, but a zero byte follows them.
  const isUtf32 = start[8] === 0 && dataBytes > 0;
  return chunkBytes > 0 && chunkBytes <= mostChunkBytes && chunkBytes < MAX_HADOOP_CHUNK_BYTES && !isUtf32;
}
