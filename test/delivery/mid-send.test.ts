import { beforeAll, describe, expect, it } from "vitest";
import { suspendChannels } from "../../src/channels/state.ts";
import { say } from "../../src/chat/message.ts";
import type { Platform } from "../../src/chat/platform.ts";
import { drainJob } from "../../src/delivery/drain-job.ts";
import { duplicateJob } from "../../src/delivery/duplicate-job.ts";
import { paceKey } from "../../src/delivery/pace.ts";
import { queueExtraPost } from "../../src/posts/queue.ts";
import { blockedUntil } from "../../src/store/waits.ts";
import type { Seat } from "../fakes/chat.ts";
import { until } from "../until.ts";
import { PLATFORMS, useWorld } from "../world.ts";

const world = useWorld();
// These tests run the jobs themselves, as two processes that each believe a channel is theirs.
beforeAll(() => {
  for (const { sender } of world.bot.core.platforms.values()) sender.lateArrival.searchGapsMs = [0];
  return world.bot.core.jobs.stop();
});

const CASES = PLATFORMS.flatMap((name) =>
  ["before", "after", "never"].flatMap((lands) =>
    (lands === "never" ? [false] : [true, false]).map((answered) => ({ name, lands, answered })),
  ),
);

describe.concurrent("a process that wakes in mid-send", () => {
  it.for(CASES)("leaves one copy in $name: its own lands $lands, answered $answered", async (one, { signal }) => {
    const { core } = world.bot;
    const platform = core.platforms.get(one.name)!;
    const seat = world[one.name].seat();
    const notice = { kind: "notice", lead: say("Only once").blocks } as const;
    const { channelId } = await core.store.write((db) => queueExtraPost(db, seat.channel, notice, Date.now()));
    const drain = (send: Platform["sender"]["send"]) =>
      drainJob(core, { ...platform, sender: { ...platform.sender, send } }).run(String(channelId), signal);
    const send: Platform["sender"]["send"] = (...args) => {
      world.discord.forgetNonces();
      return platform.sender.send(...args);
    };

    await drain(async (...late) => {
      let result: Awaited<ReturnType<typeof send>> | undefined;
      await drain(async (...args) => {
        if (one.lands === "before") result = await send(...late);
        return send(...args);
      });
      if (one.lands === "after") result = await send(...late);
      return result && one.answered ? result : { kind: "unknown", reason: "It timed out." };
    });
    expect(seat.posts()).toHaveLength(one.lands === "never" ? 1 : 2);

    const { db } = core.store;
    const post = await db.selectFrom("posts").selectAll().where("channelId", "=", channelId).executeTakeFirstOrThrow();
    await until("the duplicate to be dealt with", async () => {
      const duplicate = await db.selectFrom("spares").select("id").where("postId", "=", post.id).executeTakeFirst();
      if (duplicate) await duplicateJob(core, platform).run(String(duplicate.id), signal);
      return !duplicate;
    });
    expect(seat.posts().map(({ id }) => id)).toEqual([post.messageId]);
  });
});

it("keeps a channel suspended when the bot is removed between a send and its record", async ({ signal }) => {
  const { core } = world.bot;
  const platform = core.platforms.get("discord")!;
  const seat = world.discord.seat({ elsewhere: true });
  const notice = { kind: "notice", lead: say("The last one").blocks } as const;
  const { channelId } = await core.store.write((db) => queueExtraPost(db, seat.channel, notice, Date.now()));
  const send: Platform["sender"]["send"] = async (...args) => {
    const result = await platform.sender.send(...args);
    await core.store.write((db) => suspendChannels(db, seat.channel, "I was removed.", Date.now()));
    return result;
  };
  await drainJob(core, { ...platform, sender: { ...platform.sender, send } }).run(String(channelId), signal);
  const channel = await core.store.db.selectFrom("channels").selectAll().where("id", "=", channelId).executeTakeFirst();
  expect(channel).toMatchObject({ state: "gone", lastMessageId: seat.posts()[0]!.id });
});

it("waits out a rate limit in every channel that it covers, and leaves a gap within a channel", async ({ signal }) => {
  const core = { ...world.bot.core, settings: { ...world.bot.core.settings, POST_GAP: 200 } };
  const platform = core.platforms.get("slack")!;
  const notice = { kind: "notice", lead: say("One of several").blocks } as const;
  const queue = async ({ channel }: Seat) =>
    String((await core.store.write((db) => queueExtraPost(db, channel, notice, Date.now()))).channelId);
  const [limited, other] = [world.slack.seat(), world.slack.seat()];
  const keys = [await queue(limited), await queue(limited), await queue(other)];

  let limitedAt = 0;
  const send: Platform["sender"]["send"] = async (...args) => {
    if (limitedAt) return platform.sender.send(...args);
    limitedAt = Date.now();
    return { kind: "retry", afterMs: 500, global: true };
  };
  const work = drainJob(core, { ...platform, sender: { ...platform.sender, send } });
  const first = work.run(keys[0]!, signal);
  await until("the limit to be stored", () =>
    blockedUntil(
      core.store.db,
      paceKey(limited.channel, platform.sender.pace),
      limitedAt ? limitedAt + 499 : Number.MAX_SAFE_INTEGER,
    ),
  );
  await Promise.all([first, work.run(keys[2]!, signal)]);
  const [[one, two], [three]] = [world.slack.attempts(limited.channel), world.slack.attempts(other.channel)];
  // A timer may fire a millisecond early.
  expect(Math.min(one!, three!) - limitedAt).toBeGreaterThan(495);
  expect(two! - one!).toBeGreaterThan(195);
});
