import { describe, expect, it } from "vitest";
import { DAY } from "../../src/time.ts";
import type { Seat, SendFault } from "../fakes/chat.ts";
import type { MarkedEntry, TestFeed } from "../site.ts";
import { until } from "../until.ts";
import { posted, postsWith, useWorld } from "../world.ts";

const world = useWorld();

async function expectOnceInOrder(seat: Seat, entries: MarkedEntry[]) {
  await posted(seat, entries.at(-1)!, 45);
  const shown = seat.posts().flatMap(({ text }) => [...new Set(text.match(/word\d+z/g))]);
  const words = entries.map(({ word }) => word);
  expect(shown.filter((word) => words.includes(word))).toEqual(words);
}

function changeChannel({ channel }: Seat, changes: { readyAt?: number; stateSince?: number }) {
  return world.bot.core.store.write((db) =>
    db.updateTable("channels").set(changes).where("ref", "=", channel.id).execute(),
  );
}

const following = async (seat: Seat) => (await seat.command("following")).text;

const PATHS = [
  { platform: "discord", options: {} },
  { platform: "discord", options: { sender: "feed" } },
  { platform: "slack", options: {} },
  { platform: "slack", options: { sender: "feed" } },
] as const;

describe.concurrent.each(PATHS)("in $platform with $options", ({ platform, options }) => {
  const follow = (seat: Seat, feed?: TestFeed) => world.follow(seat, feed, options);

  it.each([
    "stored-hang",
    "rate-limit",
    "500",
    "stored-500",
    "stored-reset",
    "stored-close",
    "500, rate-limit, stored-reset",
  ])("posts once and in order after %s", async (faults) => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].failSends(seat.channel, ...(faults.split(", ") as SendFault[]));
    await expectOnceInOrder(seat, [feed.add(), feed.add()]);
    expect(seat.posts().at(-1)!.sender?.name).toBe("sender" in options ? feed.title : undefined);
  });

  it("posts a list once when its send is in doubt and more entries arrive meanwhile", async () => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].failSends(seat.channel, "stored-reset");
    const entries = Array.from({ length: 15 }, () => feed.add());
    await posted(seat, entries[0]!);
    await expectOnceInOrder(seat, [...entries, ...Array.from({ length: 15 }, () => feed.add())]);
  });

  it("saves by a reaction on a post whose send is still in doubt", async () => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].failSends(seat.channel, "stored-500");
    const entry = feed.add();
    await seat.react(await posted(seat, entry));
    await until("the save", async () => (await seat.command("readlater")).text.includes(entry.word));
  });

  it("sends again rather than lose a post when it may not read history", async () => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].setChannel(seat.channel, "no-history");
    world[platform].failSends(seat.channel, "500");
    await expectOnceInOrder(seat, [feed.add(), feed.add()]);
  });

  it("posts in other channels and answers commands while one channel hangs", async () => {
    const [slow, quick] = [world[platform].seat(), world[platform].seat()];
    const feed = await follow(quick, await follow(slow));
    world[platform].failSends(slow.channel, "stored-hang");
    const entries = [feed.add(), feed.add()];
    await expectOnceInOrder(quick, entries);
    expect(await following(slow)).toContain(feed.title);
    expect(postsWith(slow, entries[1]!)).toEqual([]);
  });

  it("sends a post again without the image that it was refused for", async () => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].failSends(seat.channel, "bad-image");
    const post = await posted(
      seat,
      feed.add({ extra: `<enclosure url="${world.site.origin}/a.jpg" type="image/jpeg"/>` }),
    );
    expect([post.image, post.buttons.length]).toEqual([null, 3]);
  });

  it("sets aside a post that is refused in every form, and goes on", async () => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].failSends(seat.channel, "refuse", "refuse", "refuse", "refuse");
    const [refused, next] = [feed.add(), feed.add()];
    await posted(seat, next);
    expect(postsWith(seat, refused)).toEqual([]);
    const posts = world.bot.core.store.db.selectFrom("posts").innerJoin("entries", "entries.id", "entryId");
    const row = await posts.select(["state", "reason"]).where("title", "=", refused.title).executeTakeFirst();
    expect(row).toEqual({ state: "failed", reason: expect.stringMatching(/\w+ \w+/) });
  });

  it.each(["forbidden", "archived"] as const)(
    "keeps the queue of a channel that is %s, says so once, and resumes",
    async (state) => {
      const seat = world[platform].seat();
      const feed = await follow(seat);
      // Discord refuses no webhook for what the bot lacks, so there only the event tells.
      world[platform].setChannel(seat.channel, state, { quietly: !(platform === "discord" && "sender" in options) });
      await feed.checked();
      const entries = Array.from({ length: 5 }, () => feed.add());
      await until("the person to be told", () => seat.told()[0]);
      expect(await following(seat)).toMatch(/paused/);
      for (let i = 0; i < 20; i++) entries.push(feed.add());
      await until("a second try", () => world[platform].attempts(seat.channel).length >= 3);
      const [, first, second] = world[platform].attempts(seat.channel);
      expect(second! - first!).toBeGreaterThanOrEqual(5000);

      world[platform].setChannel(seat.channel, "open");
      await expectOnceInOrder(seat, entries);
      expect([seat.posts().length, seat.told().length]).toEqual([12, 1]);
      expect(await following(seat)).not.toMatch(/paused/);
    },
  );

  it("brings back the follows of a channel that seemed gone", async () => {
    const seat = world[platform].seat();
    const feed = await follow(seat);
    world[platform].setChannel(seat.channel, "gone", { quietly: true });
    const entries = [feed.add()];
    await until("the person to be told", () => seat.told()[0]);
    world[platform].setChannel(seat.channel, "open", { quietly: true });
    await expectOnceInOrder(seat, [...entries, feed.add()]);
  });

  it("deletes the follows of a channel that has been gone for 30 days, and keeps people's saves", async () => {
    const seat = world[platform].seat();
    const { feed, entry, post } = await world.post(seat);
    await seat.click(post, /Save/);
    const { db } = world.bot.core.store;
    const channel = () => db.selectFrom("channels").selectAll().where("ref", "=", seat.channel.id).executeTakeFirst();
    world[platform].setChannel(seat.channel, "gone");
    await until("the channel to be suspended", async () => (await channel())?.state === "gone");
    await changeChannel(seat, { stateSince: Date.now() - 29 * DAY, readyAt: 0 });
    await until("a look at the channel", async () => (await channel())!.readyAt > 0);
    await changeChannel(seat, { stateSince: Date.now() - 30 * DAY, readyAt: 0 });
    await until("the channel to be deleted", async () => !(await channel()));
    expect(await db.selectFrom("feeds").select("nextCheckAt").where("url", "=", feed.url).execute()).toEqual([
      { nextCheckAt: null },
    ]);
    expect((await world[platform].seat({ account: seat.account }).command("readlater")).text).toContain(entry.word);
  });
});
