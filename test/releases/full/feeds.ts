import { expect } from "vitest";
import { startFakeHub } from "../../fakes/hub.ts";
import { rss } from "../../site.ts";
import { type Checks, eventually } from "./stage.ts";

export const atOnce: Checks = {
  async "a followed page posts what is new in its list alone, and an offered page can be followed"(actor, { frozen }) {
    const { change, newPosts, press } = actor("followed page");
    // So many are news only in the list's stored place. Elsewhere they would be taken for a redesign.
    const numbers = ["one", "two", "three", "four", "five", "six"];
    for (const [list, names] of Object.entries({ News: numbers, Jobs: ["job"] })) {
      const items = names.map(
        (name) => `<article><h3><a href="${frozen.origin}/${name}">The late story ${name}</a></h3></article>`,
      );
      change("Newsroom", `<h2>${list}</h2>`, `<h2>${list}</h2>${items.join("")}`);
    }
    const stories = () => newPosts().flatMap(({ text }) => text.match(/(?<=late story )\w+/g) ?? []);
    await eventually(() => expect(stories().sort()).toEqual(numbers.toSorted()));
    await press("Follow this page", "Following the page Accepted");
  },

  async "a moved follow goes on, and is still known by its former address"(actor, { world }) {
    const { add, answer, expectNewPosts, notes } = actor("moved");
    add("Next");
    await expectNewPosts("Next");
    const feed = `${world.site.origin}/frozen${notes.formerPath}`;
    expect(await answer("unfollow", { feed })).toContain("Unfollowed Journal");
  },

  async "entries that were trimmed are not stored or posted again"(actor, { sql }) {
    const { add, expectNewPosts, notes } = actor("trimmed");
    add("Next");
    await expectNewPosts("Next");
    // Trimming keeps the sample's entry and 200 others.
    expect(await sql(`select id from entries where "feedId" = ${notes.feedId}`)).toHaveLength(202);
  },

  async "a hub's callback and secret still work, and a pushed entry is awaited until it is listed"(actor, stage) {
    const { add, answer, expectNewPosts, notes } = actor("pushed");
    const { topic = "", secret = "", callback } = notes;
    async function awaited(): Promise<unknown[]> {
      const [row] = await stage.sql(`select awaited from subscriptions where topic = '${topic}'`);
      return JSON.parse(String(row!.awaited)) ?? [];
    }
    expect(await answer("following")).toContain("instant");
    const subscription = { topic, secret, callback: stage.world.env.PUBLIC_URL! + callback };
    const entry = stage.world.site.entry({ guid: "Pushed" });
    expect(await startFakeHub(stage.world.site).send(subscription, rss("", [entry]))).toBe(200);
    await eventually(async () => expect(await awaited()).toHaveLength(2));
    add("Awaited");
    await expectNewPosts("Awaited");
  },
};

export const minutesLater: Checks = {
  async "a reaction that was held for an unconfirmed send saves its entry"(actor) {
    const { answer } = actor("landed and reacted");
    await eventually(async () => expect(await answer("readlater")).toContain("Landed"));
  },
};
