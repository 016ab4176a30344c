/** How each raster format begins, read as Latin-1. SVG is left out, since it can hold scripts. */
const SIGNATURES: [type: string, start: string, offset: number][] = [
  ["image/png", "\x89PNG\r\n\x1a\n", 0],
  ["image/jpeg", "\xff\xd8\xff", 0],
  ["image/gif", "GIF87a", 0],
  ["image/gif", "GIF89a", 0],
  ["image/webp", "WEBPVP8", 8],
  ["image/avif", "ftypavif", 4],
  ["image/x-icon", "\0\0\x01\0", 0],
];
/** No whole file of these formats is shorter. */
const MIN_BYTES = 26;
/** A small file can unpack to a picture that takes gigabytes of a browser's memory. */
const MAX_SIDE = 3000;
const MAX_ASPECT_RATIO = 1.5;

/**
 * The media type of a file that can serve as an icon, judged by its bytes alone. Null for any other, and for a PNG or
 * GIF that is a banner, a tracking pixel or huge.
 */
export function sniffIcon(bytes: Buffer): string | null {
  if (bytes.length < MIN_BYTES) return null;
  const head = bytes.toString("latin1", 0, MIN_BYTES);
  const [type = null] = SIGNATURES.find(([, start, offset]) => head.startsWith(start, offset)) ?? [];
  if (type === "image/png") return isIconSize(bytes.readUInt32BE(16), bytes.readUInt32BE(20)) ? type : null;
  if (type === "image/gif") return isIconSize(bytes.readUInt16LE(6), bytes.readUInt16LE(8)) ? type : null;
  return type;
}

function isIconSize(width: number, height: number): boolean {
  const [short, long] = [Math.min(width, height), Math.max(width, height)];
  return short > 1 && long <= MAX_SIDE && long <= short * MAX_ASPECT_RATIO;
}
