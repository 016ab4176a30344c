import { promisify } from "node:util";
import zlib from "node:zlib";
import { codeOf, TooLargeError } from "../errors.ts";

/** Output up to this size takes about a millisecond, which is cheaper than the trips to a thread and back. */
const SYNC_BYTES = 256 * 1024;
const CHUNK_BYTES = 64 * 1024;
const MAX_DEFLATE_RATIO = 1032;
/** How much white space and how many warnings may stand before a compressed stream. */
const MAX_PREFIX_BYTES = 8192;
const MAX_PREFIX_LINES = 4;
const GZIP_START = Buffer.from([0x1f, 0x8b, 0x08]);

type Method = "gunzip" | "inflateRaw" | "brotliDecompress";
type Run = (method: Method, input: Buffer) => Promise<Buffer>;

function isGzip(bytes: Buffer): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

function isMarkup(bytes: Buffer): boolean {
  return /^\s*[<{]/.test(bytes.toString("utf8", 0, 100));
}

/** The size that a gzip stream claims in its last four bytes, if that is possible, or else the size of `bytes`. */
export function expectedSize(bytes: Buffer): number {
  const claimed = isGzip(bytes) && bytes.length > 18 ? bytes.readUInt32LE(bytes.length - 4) : bytes.length;
  return claimed > bytes.length * MAX_DEFLATE_RATIO ? bytes.length : claimed;
}

/** The length of the text that `bytes` begin with. */
function textLength(bytes: Buffer): number {
  return /^(?:\xef\xbb\xbf|[\t\n\r -~])*/.exec(bytes.toString("latin1", 0, MAX_PREFIX_BYTES))?.[0].length ?? 0;
}

/** Where a gzip stream begins, or -1. Unless gzip was declared, only plain text may stand before it. */
function gzipStart(bytes: Buffer, encoding: string): number {
  if (isGzip(bytes)) return 0;
  const start = bytes.subarray(0, MAX_PREFIX_BYTES).indexOf(GZIP_START);
  return start > 0 && (/gzip/i.test(encoding) || textLength(bytes) === start) ? start : -1;
}

/** Skips gzip's header and its optional fields (RFC 1952). */
function withoutGzipHeader(bytes: Buffer): Buffer {
  const flags = bytes[3] ?? 0;
  let at = flags & 4 ? 12 + (bytes[10] ?? 0) + 256 * (bytes[11] ?? 0) : 10;
  for (const textField of [8, 16]) if (flags & textField) at = bytes.indexOf(0, at) + 1;
  return bytes.subarray(flags & 2 ? at + 2 : at);
}

function withoutZlibHeader(bytes: Buffer): Buffer {
  const hasHeader = bytes.length > 1 && (bytes.readUInt8(0) & 0x0f) === 8 && bytes.readUInt16BE(0) % 31 === 0;
  return hasHeader ? bytes.subarray(2) : bytes;
}

/** The deflate stream inside marks its own end, so it can be read whatever follows it, or does not. */
function gunzip(run: Run, bytes: Buffer): Promise<Buffer> {
  return run("gunzip", bytes).catch((error: unknown) => {
    if (error instanceof TooLargeError) throw error;
    return run("inflateRaw", withoutGzipHeader(bytes));
  });
}

/** Brotli and deflate have no magic bytes, so the places where leading text may end are tried in turn. */
async function findStream(bytes: Buffer, read: (stream: Buffer) => Promise<Buffer>): Promise<Buffer> {
  const text = bytes.toString("latin1", 0, textLength(bytes));
  const ends = [...text.matchAll(/[\n>]|\xbf|\s(?!\s)/g)].map(({ index }) => index + 1).slice(-MAX_PREFIX_LINES);
  const fromStart = read(bytes);
  for (const start of [0, ...ends.reverse()]) {
    const result = await (start === 0 ? fromStart : read(bytes.subarray(start))).catch((error: unknown) => {
      if (error instanceof TooLargeError) throw error;
    });
    if (result && (isMarkup(result) || isGzip(result))) return result;
  }
  return isMarkup(bytes) ? bytes : fromStart;
}

/**
 * Trusts gzip's magic bytes over Content-Encoding: servers declare compression falsely, omit it, or compress twice.
 * A stream that stops before its end is an error, unless it may be `unfinished`.
 */
export async function decompress(
  bytes: Buffer,
  encoding: string,
  maxBytes: number,
  unfinished = false,
): Promise<Buffer> {
  const run: Run = async (method, input) => {
    // Output that fits one chunk is not copied again.
    const chunkSize = isGzip(input)
      ? Math.min(Math.max(expectedSize(input), input.length), maxBytes) + 64
      : CHUNK_BYTES;
    const flush = method === "brotliDecompress" ? zlib.constants.BROTLI_OPERATION_FLUSH : zlib.constants.Z_SYNC_FLUSH;
    const options = { maxOutputLength: maxBytes, chunkSize, finishFlush: unfinished ? flush : undefined };
    try {
      return maxBytes <= SYNC_BYTES
        ? zlib[`${method}Sync`](input, options)
        : await promisify<Buffer, zlib.ZlibOptions, Buffer>(zlib[method])(input, options);
    } catch (error) {
      throw codeOf(error) === "ERR_BUFFER_TOO_LARGE" ? new TooLargeError() : error;
    }
  };

  const start = gzipStart(bytes, encoding);
  let result = start > 0 ? bytes.subarray(start) : bytes;
  if (start < 0 && /\bbr\b/i.test(encoding)) result = await findStream(bytes, (rest) => run("brotliDecompress", rest));
  else if (start < 0 && /deflate/i.test(encoding))
    result = await findStream(bytes, (rest) => run("inflateRaw", withoutZlibHeader(rest)));
  for (let layer = 0; layer < 2 && isGzip(result); layer++) result = await gunzip(run, result);
  return result;
}
