import { describe, expect, it } from "vitest";
import { renderPrivate } from "../../adapters/discord/render/private.ts";
import { renderCard } from "../../adapters/slack/render/card.ts";
import { renderPrivate as renderSlackPrivate } from "../../adapters/slack/render/message.ts";
import type { Card } from "../../src/chat/message.ts";
import type { Shown } from "../fakes/chat.ts";
import { messageFaults } from "../fakes/discord/limits.ts";
import { partsOf } from "../fakes/slack/limits.ts";
import { until } from "../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../world.ts";

const world = useWorld();
const AT = "https://kiln.example/";
const photo = (name: string, inner = "") =>
  `<media:content url="${AT}${name}.jpg" medium="image"><media:description>Pot ${name}</media:description>${inner}</media:content>`;

/** Each picture as its address and alt text. */
function picturesIn({ raw }: Shown): string[][] {
  if (raw.embeds) return raw.embeds.flatMap(({ image }: any) => (image ? [[image.url, image.description]] : []));
  return partsOf(raw.blocks).flatMap((part) => (part.type === "image" ? [[part.image_url, part.alt_text]] : []));
}

/** A page whose body never ends. */
function page(image: string | null) {
  const self = {
    requests: 0,
    url: world.site.serve((_, response) => {
      self.requests++;
      response.writeHead(200, { "content-type": "text/html" });
      response.write(image ? `<head><meta property="og:image" content="${image}"></head><body>` : "<head>");
    }),
  };
  return self;
}

describe.concurrent.each(PLATFORMS)("on %s", (name) => {
  async function following(options: Record<string, string> = {}, feed = world.site.feed()) {
    const seat = world[name].seat();
    return { seat, feed: await world.follow(seat, feed, options) };
  }

  it("shows four of a photo post's pictures, and finds the message after an unconfirmed send", async () => {
    const { seat, feed } = await following({ buttons: "no" });
    world[name].failSends(seat.channel, "stored-500");
    const entry = feed.add({ title: null, extra: [..."abcde"].map((each) => photo(each)).join("") });
    const post = await posted(seat, entry);
    expect(picturesIn(post)).toEqual([..."abcd"].map((each) => [`${AT}${each}.jpg`, `Pot ${each}`]));
    await posted(seat, feed.add(), 20);
    expect(postsWith(seat, entry)).toHaveLength(1);
  });

  it("posts without pictures when the platform refuses one", async () => {
    const { seat, feed } = await following();
    world[name].failSends(seat.channel, "bad-image");
    const post = await posted(seat, feed.add({ extra: photo("a") + photo("b") }));
    expect([picturesIn(post), post.buttons.length]).toEqual([[], 3]);
  });

  it("labels sensitive pictures, and names no file", async () => {
    const { seat, feed } = await following();
    const entry = feed.add({ extra: photo("a") + photo("b", "<media:rating>adult</media:rating>") });
    const post = await posted(seat, entry);
    expect(post.text).toContain(`Sensitive pictures (${entry.link})`);
    expect(JSON.stringify(post.raw)).not.toContain(".jpg");
  });

  it.each([{ style: "full" }, { template: "**{title}**" }])("shows the pictures with %o", async (options) => {
    const { seat, feed } = await following(options as never);
    expect(picturesIn(await posted(seat, feed.add({ extra: photo("a") + photo("b") })))).toHaveLength(2);
  });

  it("shows none with image:no", async () => {
    const { seat, feed } = await following({ image: "no" });
    expect(picturesIn(await posted(seat, feed.add({ extra: photo("a") + photo("b") })))).toEqual([]);
  });

  it("takes the page's picture once for two channels, also in the sample post", async () => {
    const [first, second, unused] = [page(`${AT}first.jpg`), page(`${AT}second.jpg`), page(`${AT}unused.jpg`)];
    const { seat, feed } = await following({ image: "page" }, world.site.feed([world.site.entry({ link: first.url })]));
    const [other, plain] = [(await following({ image: "page" }, feed)).seat, (await following({}, feed)).seat];
    const own = feed.add({ link: unused.url, extra: photo("own") });
    const sensitive = feed.add({ link: `${unused.url}?2`, extra: "<category>nsfw</category>" });
    const entry = feed.add({ link: second.url });
    const images = (each: typeof seat) =>
      Promise.all([own, sensitive, entry].map(async (one) => (await posted(each, one)).image));
    for (const each of [seat, other]) {
      expect(each.posts()[0]?.image).toBe(`${AT}first.jpg`);
      expect(await images(each)).toEqual([`${AT}own.jpg`, null, `${AT}second.jpg`]);
    }
    expect(await images(plain)).toEqual([`${AT}own.jpg`, null, null]);
    expect([first.requests, second.requests, unused.requests]).toEqual([1, 1, 0]);
  });

  it("shows no page picture whose address has the feed's key", async () => {
    const key = "u7Hq2LmZ90xTb4Rk8Wc1";
    const [feed, keyed] = [world.site.feed(), page(`${AT}${key}/a.jpg`)];
    const { seat } = await following({ image: "page" }, { ...feed, url: `${feed.url}?token=${key}` });
    const post = await posted(seat, feed.add({ link: keyed.url }));
    expect([keyed.requests, JSON.stringify(post.raw).includes(key)]).toEqual([1, false]);
  });

  it("colors the bar, or says that it cannot", async () => {
    const [seat, { url }] = [world[name].seat(), world.site.feed()];
    const answer = await seat.command("follow", { url, color: "#2e8b57" });
    const { raw } = await until("the sample", () => seat.posts()[0]);
    const shown = [raw.embeds?.[0].color, answer.text.includes("will not show")];
    expect(shown).toEqual(name === "discord" ? [0x2e8b57, false] : [undefined, true]);
    const { text } = await seat.command("follow", { url, style: "compact", image: "page" });
    expect(text).toContain("image:page has no effect: style:compact");
    expect(text.includes("The color will not show: style:compact")).toBe(name === "discord");
  });
});

it("asks for the pages of waiting posts together, posts in order without them, and asks none for a digest", async () => {
  const [seat, digests, slow, unused] = [world.slack.seat(), world.slack.seat(), page(null), page(null)];
  const feed = await world.follow(seat, undefined, { image: "page" });
  const listed = await world.follow(digests, undefined, { image: "page", digest: "daily" });
  listed.add({ link: unused.url });
  const entries = [1, 2, 3].map((number) => feed.add({ link: `${slow.url}?${number}` }));
  await posted(seat, entries[2]!, 20);
  expect(
    seat
      .posts()
      .slice(1)
      .map(({ text, image }) => [/word\d+z/.exec(text)?.[0], image]),
  ).toEqual(entries.map(({ word }) => [word, null]));
  const rows = world.bot.core.store.db.selectFrom("entries").where("link", "like", `${slow.url}?%`);
  expect(await rows.select("pageAskedAt").distinct().execute()).toEqual([{ pageAskedAt: expect.any(Number) }]);
  expect(unused.requests).toBe(0);
});

it("says that Slack shows no color when all follows are given one", async () => {
  const seat = world.slack.seat();
  await world.follow(seat);
  expect((await seat.command("feedkeep edit-all", { color: "red" })).text).toContain("The color will not show");
});

const CARD: Card = {
  kind: "card",
  feed: "Kiln",
  feedUrl: null,
  title: "Pots",
  url: AT,
  summary: "Fired.",
  author: null,
  at: null,
  image: `${AT}a.jpg`,
  audio: null,
};

it.each([
  ["wide", { width: 1200, height: 630 }, {}, true],
  ["square", { width: 800, height: 800 }, {}, false],
  ["small", { width: 240, height: 135 }, {}, false],
  ["upright by its name", { url: `${AT}a-600x900.jpg` }, {}, false],
  ["WebP", { url: `${AT}a.webp` }, {}, false],
  ["WebP without a summary", { url: `${AT}a.webp` }, { summary: null }, false],
  ["of unknown size", {}, {}, true],
  ["an episode's cover", {}, { audio: { url: `${AT}a.mp3`, seconds: null } }, false],
  ["stored by release 0.1.0", {}, { pictures: undefined }, false],
])("gives a picture that is %s a block or a thumbnail in Slack", (_, picture, fields, isBlock) => {
  const card = { ...CARD, pictures: [{ url: `${AT}a.jpg`, ...picture }], ...fields };
  const blocks = renderCard(card, { commandPrefix: "", pings: [] });
  const found = [
    blocks.some(({ type }) => type === "image"),
    blocks.some((block) => "accessory" in block && block.accessory),
  ];
  expect(found).toEqual([isBlock, !isBlock]);
});

it("shows the pictures and the color of a post's card in a private answer on Discord", () => {
  const body = renderPrivate({
    blocks: [{ ...CARD, pictures: [{ url: `${AT}a.jpg`, alt: "A jug" }], color: "#2e8b57" }],
  });
  const gallery = { items: [{ media: { url: `${AT}a.jpg` }, description: "A jug" }] };
  expect(body.components).toMatchObject([{ accent_color: 0x2e8b57, components: [{ type: 10 }, gallery] }]);
  expect(messageFaults(body)).toEqual([]);
});

it("shows a post's pictures as thumbnails in a private answer on Slack", () => {
  const pictures = [`${AT}a.jpg`, `${AT}b.jpg`].map((url) => ({ url }));
  const { blocks } = renderSlackPrivate({ blocks: [{ ...CARD, pictures }] }, "");
  expect(blocks.flatMap((block: any) => block.accessory?.image_url ?? [])).toEqual(pictures.map(({ url }) => url));
});
