import { expect, it } from "vitest";
import { articleKeyOf, identify } from "../../src/feeds/entries/identity.ts";
import { entry } from "../feeds/entry.ts";

const STORY = "https://paper.example/story?id=7&part=2";
const ENCODED = encodeURIComponent(STORY);
const keyOf = (link: string, fields = {}) => articleKeyOf(identify(entry(1, { link, ...fields })), link);

it.each([
  `https://www.google.com/url?rct=j&url=${STORY}&ct=ga&usg=x`,
  "https://www.google.co.uk/url?q=https://paper.example/story%3Fid%3D7%26part%3D2&sa=D",
  `http://www.bing.com/news/apiclick.aspx?ref=FexRss&aid=&url=${ENCODED}&c=1`,
  `https://l.facebook.com/l.php?u=${ENCODED}&h=x`,
  `https://eur01.safelinks.protection.outlook.com/?url=${encodeURIComponent(`https://l.facebook.com/l.php?u=${ENCODED}`)}&data=1`,
  `https://mail.example/click?id=3&u=${encodeURIComponent(ENCODED)}`,
])("%s is the article that it leads to", (link) => expect(keyOf(link)).toBe(keyOf(STORY)));

it("takes a page with an address in it for that address only when the title agrees", () => {
  const archived = `https://archive.example/view?url=${ENCODED}`;
  expect(keyOf(archived, { title: "An old copy" })).not.toBe(keyOf(STORY));
  expect(keyOf(archived, { title: null })).not.toBe(keyOf(STORY, { title: null }));
});

it.each([STORY, "https://paper.example/?q=owls", "https://paper.example/a?ref=https://b.example/"])(
  "the key of %s is made of its identity alone",
  (link) => {
    const identity = identify(entry(1, { link }));
    expect(keyOf(link)).toBe(identity.link + identity.title);
  },
);
