import { refOf } from "../../src/channels/channels.ts";
import { formatChannel } from "../../src/chat/refs.ts";
import { readStatus } from "../../src/maintenance/status.ts";
import { type WaitingChannel, waitingChannels } from "../../src/posts/waiting.ts";
import type { Settings } from "../../src/settings/settings.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { truncate } from "../../src/text/truncate.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";
import { DAY, HOUR, MINUTE } from "../../src/time.ts";
import { type Finding, fault, ok, warning } from "./finding.ts";
import { servedPlatforms } from "./role.ts";

const LISTED = 10;
/** Work that has been due for this long is not being done. */
const LATE_MS = 15 * MINUTE;
const START_IT = "Start the bot. If it is running, it has fallen behind, and its log says why.";

export async function checkFeeds(db: Db, now: number): Promise<Finding[]> {
  const { active, due, since } = (await readStatus(db, now)).feeds;
  const failing = await db
    .selectFrom("feeds")
    .innerJoin("follows", "follows.feedId", "feeds.id")
    .select(({ fn }) => [
      "url",
      "error",
      "feeds.failures",
      "failingSince",
      "nextCheckAt",
      fn.min<number>("channelId").as("channelId"),
    ])
    .where("error", "is not", null)
    .groupBy("feeds.id")
    .orderBy("feeds.failures", "desc")
    .execute();
  const findings = await shortened(failing, "failing feed", async (feed) => {
    const channel = await db.selectFrom("channels").selectAll().where("id", "=", feed.channelId).executeTakeFirst();
    const where = channel ? ` in ${formatChannel(refOf(channel))}` : "";
    const [address, error] = [redactUrl(feed.url), truncate(feed.error ?? "", 250)];
    if (feed.nextCheckAt === null) return warning(`${address} is paused. ${error}`, `Resume or /unfollow it${where}.`);
    if (feed.failures < 2) return warning(`${address} failed its last check. ${error}`, "The bot will try again.");
    return fault(
      `${address} has been failing for ${span(now - (feed.failingSince ?? now))}. ${error}`,
      `The bot keeps trying. If the feed has moved or ended, /unfollow it${where} and follow its new address.`,
    );
  });
  if (since !== null && now - since > LATE_MS) {
    findings.push(
      warning(`${pluralize(due, "feed")} should have been checked, up to ${span(now - since)} ago.`, START_IT),
    );
  }
  return findings.length > 0 ? findings : [ok(`${pluralize(active, "feed")} followed, and none is failing.`)];
}

export async function checkPosts(db: Db, settings: Settings, now: number): Promise<Finding[]> {
  const waiting = await waitingChannels(db, ["discord", "slack"], now);
  const closed = await db
    .selectFrom("channels")
    .selectAll()
    .where("state", "<>", "open")
    .where("id", "in", db.selectFrom("follows").select("channelId"))
    .execute();
  const channels = new Map([...closed.map((one) => ({ ...one, posts: 0 })), ...waiting].map((one) => [one.id, one]));
  const stuck = [...channels.values()]
    .sort((a, b) => b.posts - a.posts)
    .flatMap((channel) => obstacleOf(channel, settings) ?? []);
  const findings = await shortened(stuck, "stuck channel", (finding) => finding);

  const late = (await readStatus(db, now)).queues.filter(
    ({ platform, state, since }) => platform !== "terminal" && state === "open" && now - since > LATE_MS,
  );
  for (const { posts, since, platform } of stuck.length > 0 ? [] : late) {
    const next = servedPlatforms(settings).includes(platform)
      ? START_IT
      : `Start a process with a token for ${platform}.`;
    findings.push(fault(`${pluralize(posts, "post")} for ${platform} waiting, for up to ${span(now - since)}.`, next));
  }
  findings.push(...(await setAside(db, now)));
  return findings.length > 0 ? findings : [ok("No channel is stuck, and no post was set aside this week.")];
}

function obstacleOf(channel: WaitingChannel, settings: Settings): Finding | null {
  const { platform, server, state, failures, posts } = channel;
  const text = `${formatChannel(refOf(channel))} has ${pluralize(posts, "post")} waiting.`;
  // On PostgreSQL another process may have the token. If none has, the posts show as late.
  if (settings.DATABASE_URL.engine === "sqlite" && !servedPlatforms(settings).includes(platform)) {
    return fault(`${text} No token is set for ${platform}.`, "Set one, and the posts go out.");
  }
  if (server && settings.ALLOWED_SERVERS?.includes(server) === false) {
    return warning(`${text} Its server is not in ALLOWED_SERVERS.`, `To serve it, add ${server} there.`);
  }
  const why = `${text} ${truncate(channel.reason ?? "", 250)}`;
  if (state === "forbidden") return fault(why, "Let the bot post there. The waiting posts then go out by themselves.");
  if (state === "gone") return warning(why, "Bring the bot back into it, or leave it: its follows go after 30 days.");
  if (failures < 3) return null;
  return fault(
    `${text} The last ${failures} sends got no answer.`,
    "Check this machine's connection. The bot keeps trying.",
  );
}

/** Nothing mends these, so they are warnings, and only for a week. */
async function setAside(db: Db, now: number): Promise<Finding[]> {
  const groups = await db
    .selectFrom("posts")
    .innerJoin("channels", "channels.id", "posts.channelId")
    .select(({ fn }) => ["platform", "server", "ref", "posts.reason", fn.countAll<number>().as("posts")])
    .where("posts.state", "=", "failed")
    .where("queuedAt", ">", now - 7 * DAY)
    .groupBy(["platform", "server", "ref", "posts.reason"])
    .execute();
  return shortened(groups, "such case", (group) =>
    warning(
      `${formatChannel(refOf(group))} refused ${pluralize(group.posts, "post")} this week in every form, now set aside. ${truncate(group.reason ?? "", 250)}`,
      "Later posts are not held up. If it goes on, look for a moderation rule that blocks the feed's words or links.",
    ),
  );
}

async function shortened<T>(
  items: T[],
  name: string,
  describe: (item: T) => Finding | Promise<Finding>,
): Promise<Finding[]> {
  const findings = await Promise.all(items.slice(0, LISTED).map(describe));
  if (items.length <= LISTED) return findings;
  const rest = pluralize(items.length - LISTED, `more ${name}`);
  return [...findings, warning(`And ${rest}.`, "/following shows the health of each follow in a channel.")];
}

function span(ms: number): string {
  if (ms >= 2 * DAY) return pluralize(Math.floor(ms / DAY), "day");
  return ms >= HOUR
    ? pluralize(Math.floor(ms / HOUR), "hour")
    : pluralize(Math.max(1, Math.floor(ms / MINUTE)), "minute");
}
