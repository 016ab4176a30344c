import { promisify } from "node:util";
import zlib from "node:zlib";
import { codeOf, TooLargeError } from "../errors.ts";

/** Output up to this size takes about a millisecond, which is cheaper than the trips to a thread and back. */
const SYNC_BYTES = 256 * 1024;
const CHUNK_BYTES = 64 * 1024;

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The size that a gzip stream claims in its last four bytes, or else the size of `bytes`. */
export function expectedSize(bytes: Buffer): number {
  return isGzip(bytes) && bytes.length > 18 ? bytes.readUInt32LE(bytes.length - 4) : bytes.length;
}

/** Trusts gzip's magic bytes over Content-Encoding: servers declare compression falsely, omit it, or compress twice. */
export async function decompress(bytes: Buffer, encoding: string, maxBytes: number): Promise<Buffer> {
  function run(
    method: "gunzip" | "inflate" | "inflateRaw" | "brotliDecompress",
    input: Buffer,
  ): Buffer | Promise<Buffer> {
    // Output that fits one chunk is not copied again.
    const chunkSize = isGzip(input)
      ? Math.min(Math.max(expectedSize(input), input.length), maxBytes) + 64
      : CHUNK_BYTES;
    const options = { maxOutputLength: maxBytes, chunkSize };
    return maxBytes <= SYNC_BYTES
      ? zlib[`${method}Sync`](input, options)
      : promisify<Buffer, zlib.ZlibOptions, Buffer>(zlib[method])(input, options);
  }

  let result = bytes;
  try {
    if (!isGzip(bytes) && /\bbr\b/i.test(encoding)) result = await run("brotliDecompress", bytes);
    else if (!isGzip(bytes) && /deflate/i.test(encoding)) {
      const hasHeader = bytes.length > 1 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
      result = await run(hasHeader ? "inflate" : "inflateRaw", bytes);
    }
    for (let layer = 0; layer < 2 && isGzip(result); layer++) result = await run("gunzip", result);
    return result;
  } catch (error) {
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") throw new TooLargeError();
    if (/^\s*[<{]/.test(bytes.toString("utf8", 0, 100))) return bytes;
    throw error;
  }
}
