import type { Directory } from "../../src/chat/directory.ts";
import type { Block, Span } from "../../src/chat/message.ts";
import { MAX_URL } from "../../src/chat/size.ts";
import { PLATFORM_TRAITS } from "../../src/chat/traits.ts";
import { GONE_CHANNEL_DAYS } from "../../src/delivery/closed-channels.ts";
import type { Follow } from "../../src/follows/follows.ts";
import { nameInPosts } from "../../src/follows/names.ts";
import { countFailingThreads, failedPosts, publishFailures, type Undelivered } from "../../src/posts/counts.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { truncate } from "../../src/text/truncate.ts";
import { describePage } from "../../src/text/url/page-url.ts";
import { DAY } from "../../src/time.ts";
import { joinSpans } from "./fit-message.ts";

/** For this long, a follow shows that it has reached a limit. */
const LIMIT_SHOWN_MS = 7 * DAY;

const ago = (at: number): Span => ({ kind: "time", at, style: "relative" });
const entriesWait = (count: number): string => pluralize(count, "entry waits", "entries wait");

export function needsAttention({ paused, feed, delivery, failed }: Follow & Undelivered): boolean {
  return !paused && (feed.failingSince !== null || delivery.state !== "open" || failed > 0);
}

/** How a follow's feed and queue are doing, in plain words. */
export function describeHealth(follow: Follow & Undelivered): Span[] {
  const { paused, lastPostAt, feed, waiting } = follow;
  const error = truncate(feed.error ?? "", 250);
  if (paused) {
    const held = waiting > 0 && `${entriesWait(waiting)} until it is resumed.`;
    return [["⏸️ Paused.", error, held].filter(Boolean).join(" ")];
  }
  if (!feed.checkedAt) return ["Not checked yet"];
  const checked: Span[] = feed.failingSince
    ? [`⚠️ ${error} First failed `, ago(feed.failingSince), " · checked ", ago(feed.checkedAt)]
    : ["Checked ", ago(feed.checkedAt)];
  const lastPost = lastPostAt ? ["last post ", ago(lastPostAt)] : ["no post yet"];
  const instant = (follow.leaseEndsAt ?? 0) > Date.now() ? [["⚡ instant"]] : [];
  return joinSpans([checked, ...instant, lastPost, ...describeQueue(follow), ...describeLimits(follow)], " · ");
}

function describeLimits({ leftOut, leftOutAt, feed, channel }: Follow): Span[][] {
  const isRecent = (at: number | null): at is number => at !== null && Date.now() - at < LIMIT_SHOWN_MS;
  const notes: Span[][] = [];
  if (isRecent(leftOutAt)) {
    notes.push([`⚠️ too many to post: ${pluralize(leftOut, "entry", "entries")} left out, the last `, ago(leftOutAt)]);
  }
  if (isRecent(feed.trimmedAt)) {
    const server = channel.server ? `this ${PLATFORM_TRAITS[channel.platform].serverNoun}'s` : "your";
    const whose = feed.trimmedFor === "feed" ? "this feed's" : server;
    notes.push([`⚠️ ${whose} storage is full, so older entries lose their text. Posting goes on, and saves are kept`]);
  }
  return notes;
}

function describeQueue({ waiting, dueAt }: Undelivered): Span[][] {
  if (waiting === 0) return [];
  if (dueAt <= Date.now()) return [[`${entriesWait(waiting)} to be posted`]];
  return [[`${entriesWait(waiting)} for the digest of `, { kind: "time", at: dueAt, style: "full" }]];
}

/** Why the bot cannot post in the channel that all of `follows` share, and what happens next. Empty if it can. */
export function channelProblem(follows: readonly (Follow & Undelivered)[]): Block[] {
  const { state = "open", reason, stateSince } = follows[0]?.delivery ?? {};
  if (state === "open") return [];
  const now = Date.now();
  const waiting = follows.reduce((sum, follow) => sum + (follow.paused ? 0 : follow.waiting), 0);
  const title: Span = { kind: "strong", text: state === "gone" ? "Posting is suspended." : "Posting is paused." };
  const kept = `${waiting > 0 ? entriesWait(waiting) : "New entries wait"}, and I go on by myself once I can post`;
  const end: Span = { kind: "time", at: (stateSince ?? now) + GONE_CHANNEL_DAYS * DAY, style: "full" };
  const otherwise: Span[] = state === "gone" ? [". If I cannot by ", end, ", the channel's follows are deleted"] : [];
  return [{ kind: "text", text: ["⚠️ ", title, ` ${truncate(reason ?? "", 250)} ${kept}`, ...otherwise, "."] }];
}

/** Notes on what failed after a follow's posts were sent: opening their threads, and publishing them. */
export async function taskNotes(db: Db, follow: Follow): Promise<Block[]> {
  return [...(await threadNote(db, follow)), ...(await publishNote(db, follow))];
}

/** What keeps a follow with `sender:feed` from posting under its feed's name, and what to do about it. */
export async function senderNote(
  directory: Directory,
  target: Follow | Pick<Follow, "channel" | "options">,
): Promise<Block[]> {
  const { channel, options } = target;
  const follow = "feed" in target ? target : undefined;
  // While nothing can be posted, `channelProblem` says what to grant.
  if (options.sender !== "feed" || (follow && follow.delivery.state !== "open")) return [];
  const name = follow && nameInPosts(follow);
  // An answer is worth more without this note than not at all.
  const problem = await directory.checkCustomSender(channel, { name, publish: options.publish }).catch(() => null);
  return problem ? [{ kind: "note", text: `⚠️ ${problem}` }] : [];
}

async function publishNote(db: Db, { id, options }: Follow): Promise<Block[]> {
  const failures = options.publish ? await publishFailures(db, id, Date.now()) : [];
  if (!failures[0]) return [];
  return [
    {
      kind: "note",
      text: `⚠️ I could not publish ${pluralize(failures.length, "post")}. ${truncate(failures[0], 150)}`,
    },
  ];
}

async function threadNote(db: Db, { id, channel, options }: Follow): Promise<Block[]> {
  const failing = options.thread ? await countFailingThreads(db, id) : 0;
  if (failing === 0) return [];
  const { threadPermission } = PLATFORM_TRAITS[channel.platform];
  const remedy = threadPermission ? ` Check that I have ${threadPermission} in the channel.` : "";
  return [
    {
      kind: "note",
      text: `⚠️ I could not open a thread under ${pluralize(failing, "post")}, and keep trying.${remedy}`,
    },
  ];
}

/** A line for each of the follow's newest posts in the state `failed`, with the platform's reason. */
export async function failedPostLines(db: Db, follow: Follow, limit: number): Promise<Span[][]> {
  return (await failedPosts(db, follow.id, limit)).map(({ title, link, reason, queuedAt }) => {
    const text = truncate(title ?? "An entry without a title", 80);
    const entry: Span = link && link.length <= MAX_URL / 5 ? { kind: "link", text, url: link } : `“${text}”`;
    return [entry, ", ", ago(queuedAt), `. ${truncate(reason ?? "", 200)}`];
  });
}

/** What stands after the address of a followed page. Empty for an ordinary feed. */
export function pageRemark({ feed }: Follow): Span[] {
  const page = describePage(feed.url);
  return page ? [` · ${page}`] : [];
}
