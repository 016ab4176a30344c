import { hash } from "node:crypto";
import type { Entry } from "../../src/sources/feed.ts";

export const EPOCH = Date.UTC(2026, 0, 1);

/** Entry number `n`, an hour after the one before it. */
export function entry(n: number, fields: Partial<Entry> = {}): Entry {
  const html = fields.html ?? `<p>Text ${n}</p>`;
  const made = {
    id: `id-${n}`,
    title: `Title ${n}`,
    link: `https://blog.example/${n}`,
    published: EPOCH + n * 3_600_000,
    updated: null,
    author: null,
    summary: html.replace(/<.*?>/g, ""),
    image: null,
    audio: null,
    categories: [],
    base: null,
    ...fields,
    html,
  };
  return { ...made, rawHash: hash("sha1", JSON.stringify(made)) };
}
