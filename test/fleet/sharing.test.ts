import { setMaxListeners } from "node:events";
import { setTimeout } from "node:timers/promises";
import { describe, expect, it } from "vitest";
import { wire } from "../../bin/wire.ts";
import { say } from "../../src/chat/message.ts";
import { drainJob } from "../../src/delivery/drain-job.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { queueExtraPost } from "../../src/posts/queue.ts";
import { startMailServer } from "../adapters/mail/server.ts";
import { findBinaries, query, startCluster } from "../postgres/cluster.ts";
import { noPostgres } from "../postgres/databases.ts";
import { until } from "../until.ts";
import { follow, PLATFORMS, posted } from "../world.ts";
import { startFleet, wordsIn } from "./fleet.ts";

const WORKER = { WORKER_ONLY: "true" };

describe.skipIf(noPostgres).concurrent("several bots on one database", { timeout: 150_000 }, () => {
  it("lets a worker post with no connection to either platform", async (context) => {
    const fleet = await startFleet(context);
    const front = await fleet.add();
    const [seats, feed] = [PLATFORMS.map((platform) => fleet[platform].seat()), fleet.site.feed()];
    for (const seat of seats) await follow(seat, feed);
    await fleet.add(WORKER);
    await fleet.remove(front);
    const entry = feed.add();
    for (const seat of seats) await posted(seat, entry);
    expect([fleet.discord.connected(), fleet.slack.connected()]).toEqual([false, false]);
  });

  it("sends a digest and a weekly mail once", async (context) => {
    const smtp = await startMailServer();
    context.onTestFinished(smtp.close);
    const fleet = await startFleet(context, { SMTP_URL: smtp.url, MAIL_FROM: "feeds@example.com" });
    await Promise.all([fleet.add(), fleet.add(WORKER), fleet.add(WORKER)]);
    const ask = (text: string) => query(fleet.env.DATABASE_URL!, text);
    const [seats, feed] = [PLATFORMS.map((platform) => fleet[platform].seat()), fleet.site.feed()];
    for (const seat of seats) await follow(seat, feed, { digest: "weekly" });
    const words = [feed.add(), feed.add(), feed.add()].map(({ word }) => word);
    await until("the posts to wait", async () => (await ask("select from posts where kind = 'auto'")).length === 6);
    await ask(`update posts set "dueAt" = 1 where kind = 'auto'`);
    for (const seat of seats) await until("the digest", () => seat.posts()[1]);

    await seats[0]!.choose(seats[0]!.posts()[1]!, new RegExp(words[0]!));
    await ask(`update people set email = 'reader@example.com', "weeklyAt" = 1`);
    expect((await smtp.nth("reader@example.com", 0)).text).toContain(words[0]);
    await feed.checked();
    expect(seats.map((seat) => [seat.posts().length, wordsIn(seat)])).toEqual(seats.map(() => [2, words]));
    expect(smtp.to("reader@example.com")).toHaveLength(1);
  });

  it("asks a host no more at once than one bot would, and leaves it alone when it asks one of them to", async (context) => {
    const fleet = await startFleet(context, { HOST_CONCURRENCY: "2" });
    const bots = await Promise.all([fleet.add(WORKER), fleet.add(WORKER), fleet.add(WORKER)]);
    const feeds = Array.from({ length: 16 }, () => fleet.site.feed());
    let [open, most] = [0, 0];
    for (const feed of feeds) {
      feed.override = async (_, response) => {
        most = Math.max(most, ++open);
        // A slow host, so that requests overlap.
        await setTimeout(40);
        open--;
        response.end('<rss version="2.0"><channel><title>Slow</title></channel></rss>');
      };
    }
    await importFeeds(bots[0].core.store, { channel: fleet.discord.seat().channel, feeds, spreadMs: 0 });
    await until("three rounds", () => feeds.every(({ requests }) => requests.length >= 3));
    expect(most).toBe(2);

    feeds[0]!.override = (_, response) => response.writeHead(429, { "retry-after": "600" }).end();
    const unasked = fleet.site.feed();
    for (const { core } of bots) {
      await until("the bot to know", async () => (await core.fetcher.fetchPage(feeds[1]!.url)).kind === "failed");
      expect(await core.fetcher.fetchPage(unasked.url)).toMatchObject({ kind: "failed" });
    }
    expect(unasked.requests).toEqual([]);
  });

  it("keeps to Slack's pace between them", async (context) => {
    const fleet = await startFleet(context);
    const programs = await Promise.all([wire(fleet.environment()), wire(fleet.environment())]);
    context.onTestFinished(async () => void (await Promise.all(programs.map(({ close }) => close()))));
    const seats = Array.from({ length: 12 }, () => fleet.slack.seat());
    const notice = { kind: "notice", lead: say("Hello").blocks } as const;
    const queued = await Promise.all(
      seats.map(({ channel }) => programs[0].core.store.write((db) => queueExtraPost(db, channel, notice, Date.now()))),
    );
    setMaxListeners(0, context.signal);
    const begun = Date.now();
    await Promise.all(
      queued.map(({ channelId }, i) => {
        const { core } = programs[i % 2]!;
        return drainJob(core, core.platforms.get("slack")!).run(String(channelId), context.signal);
      }),
    );
    const { gapMs } = programs[0].core.platforms.get("slack")!.sender.pace;
    const times = seats.flatMap(({ channel }) => fleet.slack.attempts(channel)).sort();
    expect(times).toHaveLength(12);
    // A timer can fire a millisecond or two early.
    expect(times.filter((at, i) => at < begun + i * gapMs - 5)).toEqual([]);
  });

  it("divides Discord's shards, and opens their sessions five seconds apart", async (context) => {
    const fleet = await startFleet(context, { SLACK_BOT_TOKEN: "", SLACK_APP_TOKEN: "" });
    await Promise.all([fleet.add({ DISCORD_SHARDS: "0/2" }), fleet.add({ DISCORD_SHARDS: "1/2" })]);
    await until("both shards", () => fleet.discord.shards().length === 2);
    expect(Date.now() - fleet.discord.connectedAt[0]!).toBeGreaterThanOrEqual(5000);
    expect(fleet.discord.shards()).toEqual([0, 1]);
    for (const elsewhere of [false, true]) {
      const seat = fleet.discord.seat({ elsewhere });
      await posted(seat, (await follow(seat, fleet.site.feed())).add());
    }
    const made = (pattern: RegExp) => fleet.discord.requests.filter((line) => pattern.test(line)).length;
    expect([made(/callback$/), made(/^PUT .*commands$/), fleet.discord.violations]).toEqual([2, 1, []]);
  });

  it("carries out a command once when two bots hold the same shard", async (context) => {
    const fleet = await startFleet(context, { SLACK_BOT_TOKEN: "", SLACK_APP_TOKEN: "" });
    await Promise.all([fleet.add(), fleet.add()]);
    await until("both connections", () => fleet.discord.shards().length === 2);
    const seat = fleet.discord.seat();
    // The fake takes the refused second response for a fault, so the outcome is read from the channel.
    const feed = fleet.site.feed();
    await seat.command("follow", { url: feed.url }).catch(() => {});
    await until("the confirmation", () => seat.posts()[0]);
    await posted(seat, feed.add());
    expect(seat.posts()).toHaveLength(2);
    expect(fleet.logs.filter((line) => line.includes("answered it first"))).toHaveLength(1);
  });

  it("outlives a crash of the database in mid-send, and stops while it is away", async (context) => {
    const cluster = await startCluster(findBinaries()!);
    context.onTestFinished(cluster.remove);
    const fleet = await startFleet(context, { DATABASE_URL: cluster.url, METRICS_PORT: "0" });
    const bots = await Promise.all([fleet.add(), fleet.add(WORKER)]);
    const { port } = JSON.parse(fleet.logs.find((line) => line.includes("/healthz"))!);
    const health = async () => (await fetch(`http://127.0.0.1:${port}/healthz`)).status;
    const [seats, feed] = [PLATFORMS.map((platform) => fleet[platform].seat()), fleet.site.feed()];
    for (const seat of seats) await follow(seat, feed);

    for (const [i, platform] of PLATFORMS.entries()) fleet[platform].failSends(seats[i]!.channel, "stored-reset");
    const entries = [feed.add(), feed.add()];
    await posted(seats[0]!, entries[0]!);
    await cluster.stop();
    entries.push(feed.add());
    expect(await health()).toBe(503);
    for (const seat of seats) expect((await seat.command("following")).text).toMatch(/^Sorry/);
    await until("the outage to be logged", () =>
      fleet.logs.some((line) => line.includes("Could not ask the database")),
    );

    await cluster.start();
    for (const seat of seats) await posted(seat, entries[2]!);
    expect(seats.map(wordsIn)).toEqual(seats.map(() => entries.map(({ word }) => word)));
    expect([await health(), (await seats[1]!.command("following")).text]).toEqual([
      200,
      expect.stringContaining(feed.title),
    ]);
    await cluster.stop();
    await Promise.all(bots.map(fleet.remove));
  });
});
