import { refOf } from "../../src/channels/channels.ts";
import { formatChannel } from "../../src/chat/refs.ts";
import { GONE_CHANNEL_DAYS } from "../../src/delivery/closed-channels.ts";
import {
  countRecentFailedPosts,
  type FailedPostGroup,
  type FailingFeed,
  isLate,
  lateQueues,
  listFailingFeeds,
  listStuckChannels,
  type StuckChannel,
} from "../../src/maintenance/diagnostics.ts";
import { readStatus } from "../../src/maintenance/status.ts";
import { servedPlatforms } from "../../src/settings/platforms.ts";
import type { Settings } from "../../src/settings/settings.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { truncate } from "../../src/text/truncate.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";
import { DAY, HOUR, MINUTE } from "../../src/time.ts";
import { type Finding, ok, problem, warning } from "./finding.ts";

const MAX_LISTED = 10;
const START_THE_BOT = "Start the bot. If it is running, it has fallen behind, and its log says why.";

export async function checkFeeds(db: Db, now: number): Promise<Finding[]> {
  const { active, due, since } = (await readStatus(db, now)).feeds;
  const failing = (await listFailingFeeds(db)).map((feed) => describeFailingFeed(feed, now));
  const findings = limitFindings(failing, "failing feed");
  if (since !== null && isLate(since, now)) {
    const text = `${pluralize(due, "feed")} should have been checked, up to ${formatDuration(now - since)} ago.`;
    findings.push(warning(text, START_THE_BOT));
  }
  return findings.length > 0 ? findings : [ok(`${pluralize(active, "feed")} followed, and none is failing.`)];
}

export async function checkPosts(db: Db, settings: Settings, now: number): Promise<Finding[]> {
  const served = servedPlatforms(settings);
  const stuck = await listStuckChannels(db, settings, served, now);
  const findings = limitFindings(stuck.map(describeStuckChannel), "stuck channel");
  // A stuck channel already explains why posts are late.
  const late = stuck.length > 0 ? [] : lateQueues(await readStatus(db, now), now);
  for (const { posts, since, platform } of late) {
    const next = served.includes(platform) ? START_THE_BOT : `Start a process with a token for ${platform}.`;
    findings.push(
      problem(`${pluralize(posts, "post")} for ${platform} waiting, for up to ${formatDuration(now - since)}.`, next),
    );
  }
  findings.push(...limitFindings((await countRecentFailedPosts(db, now)).map(describeFailedPosts), "such case"));
  return findings.length > 0 ? findings : [ok("No channel is stuck, and no post was set aside this week.")];
}

function describeFailingFeed(feed: FailingFeed, now: number): Finding {
  const [url, error, channel] = [redactUrl(feed.url), truncate(feed.error ?? "", 250), formatChannel(feed.channel)];
  switch (feed.state) {
    case "paused":
      return warning(`${url} is paused. ${error}`, `Resume or /unfollow it in ${channel}.`);
    case "failed-once":
      return warning(`${url} failed its last check. ${error}`, "The bot will try again.");
    case "failing":
      return problem(
        `${url} has been failing for ${formatDuration(now - (feed.failingSince ?? now))}. ${error}`,
        `The bot keeps trying. If the feed has moved or ended, /unfollow it in ${channel} and follow its new address.`,
      );
  }
}

function describeStuckChannel(channel: StuckChannel): Finding {
  const { platform, server, failures, posts } = channel;
  const text = `${formatChannel(refOf(channel))} has ${pluralize(posts, "post")} waiting.`;
  const withReason = `${text} ${truncate(channel.reason ?? "", 250)}`;
  switch (channel.cause) {
    case "no-token":
      return problem(`${text} No token is set for ${platform}.`, "Set one, and the posts go out.");
    case "server-not-allowed":
      return warning(`${text} Its server is not in ALLOWED_SERVERS.`, `To serve it, add ${server} there.`);
    case "forbidden":
      return problem(withReason, "Let the bot post there. The waiting posts then go out by themselves.");
    case "gone":
      return warning(
        withReason,
        `Bring the bot back into it, or leave it: its follows go after ${GONE_CHANNEL_DAYS} days.`,
      );
    case "no-answer":
      return problem(
        `${text} The last ${failures} sends got no answer.`,
        "Check this machine's connection. The bot keeps trying.",
      );
  }
}

function describeFailedPosts({ channel, posts, reason }: FailedPostGroup): Finding {
  return warning(
    `${formatChannel(channel)} refused ${pluralize(posts, "post")} this week in every form, now set aside. ${truncate(reason ?? "", 250)}`,
    "Later posts are not held up. If it goes on, look for a moderation rule that blocks the feed's words or links.",
  );
}

function limitFindings(findings: Finding[], noun: string): Finding[] {
  if (findings.length <= MAX_LISTED) return findings;
  const rest = pluralize(findings.length - MAX_LISTED, `more ${noun}`);
  const more = warning(`And ${rest}.`, "/following shows the health of each follow in a channel.");
  return [...findings.slice(0, MAX_LISTED), more];
}

function formatDuration(ms: number): string {
  if (ms >= 2 * DAY) return pluralize(Math.floor(ms / DAY), "day");
  return ms >= HOUR
    ? pluralize(Math.floor(ms / HOUR), "hour")
    : pluralize(Math.max(1, Math.floor(ms / MINUTE)), "minute");
}
