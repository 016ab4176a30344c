import { existsSync, mkdtempSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { describeObservations, describeTrials } from "../../../bin/doctor/post/findings.ts";
import { SAMPLES } from "../../../bin/doctor/post/samples.ts";
import { runTrials } from "../../../bin/doctor/post/trial.ts";
import { type ChannelRef, formatChannel } from "../../../src/chat/refs.ts";
import type { Seat } from "../../fakes/chat.ts";
import { feedkeep, spawnFeedkeep } from "../../process.ts";
import { until } from "../../until.ts";
import { useWorld } from "../../world.ts";

const around = useWorld();
/** The folder and settings of the running bot. */
const botPlace = () => ({ folder: around.folder, env: around.env });

/** The report's lines for the samples, from this process and with no wait for previews. */
async function findings(name: "discord" | "slack", { channel }: Seat) {
  const { sender, readBack, directory } = around.bot.core.platforms.get(name)!;
  const trials = await runTrials({
    platform: { sender, readBack: readBack! },
    directory: directory({ ...channel, id: "" }),
    channel,
    signal: new AbortController().signal,
    gapMs: 0,
    settleMs: 0,
    progress() {},
  });
  const found = describeTrials(trials);
  const lines = found.flatMap(({ level, text, list = [] }) => [`${level === "ok" ? "✓" : "✗"} ${text}`, ...list]);
  return { failed: found.some(({ level }) => level === "problem"), text: lines.join("\n") };
}

const post = (channel: ChannelRef, where = botPlace()) => feedkeep(where, "doctor", "--post", formatChannel(channel));
const whole = (stdout: string) => stdout.match(/✓ .*: sent, read back, found in the history, edited, deleted\./g);

describe.concurrent.each(["discord", "slack"] as const)("feedkeep doctor --post on %s", { timeout: 60_000 }, (name) => {
  it("takes each kind through each step beside a running bot, waits out a rate limit, and pings nobody", async () => {
    const seat = around[name].seat();
    around[name].failSends(seat.channel, "rate-limit");
    const running = post(seat.channel);
    await until("the messages", () => seat.posts().length === SAMPLES.length);
    expect(seat.posts().flatMap(({ pings }) => pings)).toEqual([]);
    // The platform previews the link, which the fakes do not do by themselves.
    const { raw } = seat.posts()[SAMPLES.findIndex((sample) => sample.name.includes("style:link"))]!;
    if (name === "discord") raw.embeds.push({ type: "article", title: "Web feed" });
    else raw.attachments = [{ title: "Web feed" }];
    const { status, stdout, stderr } = await running;
    expect([status, stderr, whole(stdout)?.length, seat.posts()]).toEqual([0, "", SAMPLES.length, []]);
    expect(stdout).toMatch(/style:link got a preview[\s\S]*No edit brought[\s\S]*emoji survived/);
    expect(stdout).toContain(name === "slack" ? "/readlater" : "/feedkeep export");
  });

  it("says what to grant when it may not post, and creates no database", async () => {
    const seat = around[name].seat();
    around[name].setChannel(seat.channel, "forbidden");
    const folder = mkdtempSync(join(around.folder, "new-"));
    const { status, stdout } = await post(seat.channel, { folder, env: around[name].env });
    expect([status, existsSync(join(folder, "data"))]).toEqual([1, false]);
    expect(stdout).toMatch(/Sending failed\. .*permissions[\s\S]*not tried/i);
  });

  it("cleans up after a lost answer and a history that it may not read", async () => {
    const [lost, blind] = [around[name].seat(), around[name].seat()];
    around[name].failSends(lost.channel, "stored-500");
    around[name].setChannel(blind.channel, "no-history");
    const [first, second] = await Promise.all([findings(name, lost), findings(name, blind)]);
    expect([first.failed, second.failed, lost.posts(), blind.posts()]).toEqual([true, true, [], []]);
    expect(whole(first.text)).toHaveLength(SAMPLES.length - 1);
    expect(second.text).toMatch(/Reading back failed\. .*history[\s\S]*could appear twice/i);
  });

  it("cleans up after Ctrl-C", async () => {
    const seat = around[name].seat();
    const child = spawnFeedkeep(botPlace(), "doctor", "--post", formatChannel(seat.channel));
    await until("a message", () => seat.posts()[1]);
    const { status, stdout } = await child.kill("SIGINT");
    expect([status, seat.posts()]).toEqual([1, []]);
    expect(stdout).toMatch(/sent, deleted[\s\S]*Interrupted/);
  });
});

it.concurrent("skips the post under a feed's name where that is not granted", { timeout: 60_000 }, async () => {
  const seat = around.discord.seat();
  around.discord.permit("bot", seat.channel, { deny: ["manageWebhooks"] });
  const { failed, text } = await findings("discord", seat);
  expect([failed, whole(text)?.length]).toEqual([false, SAMPLES.length - 1]);
  expect(text).toMatch(/feed's name: skipped[\s\S]*Manage\s+Webhooks/);
});

it.concurrent("refuses a channel that is none", async () => {
  const { status, stderr } = await feedkeep(botPlace(), "doctor", "--post", "#general");
  expect([status, stderr]).toEqual([1, expect.stringContaining("--post must be discord:SERVER_ID/CHANNEL_ID")]);
});

it("reports previews and emoji whichever way they turn out", () => {
  const buttons = [{ label: ":bookmark: Save", hasEmoji: false }];
  const trial = (name: string, preview: boolean, before: number, after: number): any => ({
    sample: { name },
    first: { outgoing: { message: { preview } } },
    beforeEdit: { previews: before, buttons },
    afterEdit: { previews: after, buttons },
  });
  expect(
    describeObservations([trial("Link", true, 1, 1), trial("Compact", false, 0, 1)]).map(({ text }) => text),
  ).toEqual([
    "A post with style:link got a preview.",
    "An edit brought a preview back: compact.",
    "The button's emoji did not survive: it is stored as “:bookmark: Save”.",
  ]);
});
