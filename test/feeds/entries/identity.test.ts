import { expect, it } from "vitest";
import {
  articleKeyOf,
  identify,
  parseIdentity,
  seenKeysOf,
  serializeIdentity,
} from "../../../src/feeds/entries/identity.ts";
import { rssEntry } from "../../sources/documents.ts";

// Release 0.1.0 stored these values. Changing one makes every installation see old entries as new.
it.each([
  [
    "<title>Locks (12 comments)</title><guid>7</guid><link>https://www.example.com/locks/?utm_source=rss</link><pubDate>Mon, 02 Mar 2026 10:00:00 GMT</pubDate><description>&lt;p>Caf&amp;eacute; text&lt;/p></description>",
    {
      rawHash: "NjCCXOxW-N9afeJS",
      identity: "kCujzaGI.T_otybKW.9YgLHA49.XjNXztnR.tb9ns0",
      seenKeys: ["gkCujzaGI", "lT_otybKWtb9ns0", "d9YgLHA49.XjNXztnRtb9ns0", "t9YgLHA49.XjNXztnRT_otybKW"],
      articleKey: "T_otybKW9YgLHA49",
    },
  ],
  [
    '<updated>2026-03-02</updated><enclosure url="https://cdn.example/12.mp3?s=1"/>',
    { rawHash: "cXel39Of8P8qD8YC", identity: "...qLuPfD1s.tb8w00.u", seenKeys: ["d.qLuPfD1stb8w00"], articleKey: null },
  ],
  [
    "<title>Only a title</title>",
    { rawHash: "xEna58zX6SXowyRU", identity: "..zzfyTTy4..0.u", seenKeys: ["ozzfyTTy4..."], articleKey: null },
  ],
])("gives %s the stored hashes and keys", async (fields, stored) => {
  const entry = await rssEntry(fields);
  const identity = identify(entry);
  expect({
    rawHash: entry.rawHash,
    identity: serializeIdentity(identity),
    seenKeys: seenKeysOf(identity),
    articleKey: articleKeyOf(identity, null),
  }).toEqual(stored);
  expect(parseIdentity(stored.identity)).toEqual(identity);
});
