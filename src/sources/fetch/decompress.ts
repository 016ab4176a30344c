import { promisify } from "node:util";
import zlib from "node:zlib";

export class TooLargeError extends Error {}

/** Trusts gzip's magic bytes over Content-Encoding: servers declare compression falsely, omit it, or compress twice. */
export async function decompress(bytes: Buffer, encoding: string, maxBytes: number): Promise<Buffer> {
  const options = { maxOutputLength: maxBytes, chunkSize: 64 * 1024 };
  const isGzip = (data: Buffer): boolean => data[0] === 0x1f && data[1] === 0x8b;
  let result = bytes;
  try {
    if (!isGzip(bytes) && /\bbr\b/i.test(encoding)) result = await promisify(zlib.brotliDecompress)(bytes, options);
    else if (!isGzip(bytes) && /deflate/i.test(encoding)) {
      const hasHeader = bytes.length > 1 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
      result = await promisify(hasHeader ? zlib.inflate : zlib.inflateRaw)(bytes, options);
    }
    for (let layer = 0; layer < 2 && isGzip(result); layer++) result = await promisify(zlib.gunzip)(result, options);
    return result;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") throw new TooLargeError();
    if (/^\s*[<{]/.test(bytes.toString("utf8", 0, 100))) return bytes;
    throw error;
  }
}
