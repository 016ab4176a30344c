import { expect, it } from "vitest";
import { redactCard } from "../../src/posts/card/redact.ts";

const ID = "5f1c9a7be3d24086a1b7c3d9e";
const link = `https://files.example/${ID}/1`;
const shown = (feedUrl: string) => redactCard({ feed: "Owls", url: link, image: link } as any, [feedUrl]);

it.each([
  `https://us4.campaign-archive.com/feed?u=${ID}&id=0a1b2c3d4e`,
  `https://bsky.app/profile/did:plc:${ID}/rss`,
  `https://feeds.soundon.fm/podcasts/${ID}.xml`,
])("keeps the addresses that repeat the public id of %s", (feedUrl) => {
  expect(shown(feedUrl)).toMatchObject({ url: link, image: link });
});

it.each([`https://members.example/${ID}.xml`, `https://feeds.soundon.fm/podcasts/1.xml?token=${ID}`])(
  "drops the addresses that repeat the key of %s",
  (feedUrl) => expect(shown(feedUrl)).toMatchObject({ url: null, image: null }),
);
