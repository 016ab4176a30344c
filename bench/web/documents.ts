// The document of each site. Entries are generated and compressed beforehand, so that a request costs the server little
// of the CPU that it shares with the program being measured.
import { constants, crc32, deflateRawSync } from "node:zlib";
import { seededProse } from "./prose.ts";
import { SHAPES, type Shape } from "./shapes.ts";
import { urlOf } from "./sites.ts";

/** Each list of entries serves two neighbouring sites, one with an ETag and one without. Then the lists repeat. */
const ENTRY_LISTS = 500;
const SHORTEST_ARTICLE = 600;
const LONGEST_ARTICLE = 16_000;
const DAY_MS = 86_400_000;
const GZIP_HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 3]);
const LAST_DEFLATE_BLOCK = deflateRawSync("");

interface Part {
  plain: Buffer;
  deflated: Buffer;
}

export interface Edition {
  stamp: Date;
  hasNewEntry: boolean;
  hasOneEntry: boolean;
  gzip: boolean;
}

/** A flush ends the part on a byte boundary without ending the stream, so that parts can be joined into one gzip member. */
function partOf(text: string, { encoding }: Shape): Part {
  const plain = Buffer.from(text, encoding);
  return { plain, deflated: deflateRawSync(plain, { finishFlush: constants.Z_SYNC_FLUSH }) };
}

function gzipOf(parts: Part[]): Buffer {
  const checksum = parts.reduce((crc, { plain }) => crc32(plain, crc), 0);
  const length = parts.reduce((sum, { plain }) => sum + plain.length, 0);
  const trailer = Buffer.alloc(8);
  trailer.writeUInt32LE(checksum, 0);
  trailer.writeUInt32LE(length, 4);
  return Buffer.concat([GZIP_HEADER, ...parts.map(({ deflated }) => deflated), LAST_DEFLATE_BLOCK, trailer]);
}

function generateEntries(seed: number) {
  const shapes = SHAPES.flatMap((shape) => Array<Shape>(shape.share).fill(shape));
  const shape = shapes[seed % shapes.length] as Shape;
  const prose = seededProse(seed);
  const usualLength = SHORTEST_ARTICLE * (LONGEST_ARTICLE / SHORTEST_ARTICLE) ** (prose.between(0, 100) / 100);
  const entry = (daysOld: number): string =>
    shape.entry(prose, new Date(Date.now() - daysOld * DAY_MS), (usualLength * prose.between(30, 170)) / 100);
  const entries = Array.from({ length: prose.between(...shape.entries) }, (_, n) => entry(1 + n * 2));
  const { separator = "", tail } = shape;
  return {
    shape,
    all: partOf(entries.join(separator) + tail, shape),
    first: partOf(entries[0] + tail, shape),
    added: partOf(entry(0) + separator, shape),
  };
}

export function generateDocuments(sites: number) {
  const lists = Array.from({ length: Math.min(ENTRY_LISTS, Math.ceil(sites / 2)) }, (_, seed) => generateEntries(seed));
  return {
    sizes: lists.map(({ all }) => all.plain.length),
    documentOf(site: number, edition: Edition): { contentType: string; body: Buffer } {
      const { shape, all, first, added } = lists[(site >> 1) % ENTRY_LISTS] as (typeof lists)[number];
      const head = partOf(shape.head(`Site ${site}`, new URL("/", urlOf(site)).href, edition.stamp), shape);
      const parts = [head, ...(edition.hasNewEntry ? [added] : []), edition.hasOneEntry ? first : all];
      const body = edition.gzip ? gzipOf(parts) : Buffer.concat(parts.map(({ plain }) => plain));
      return { contentType: shape.contentType, body };
    },
  };
}
