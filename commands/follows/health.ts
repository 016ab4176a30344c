import type { Block, Span } from "../../src/chat/message.ts";
import { MAX_URL } from "../../src/chat/size.ts";
import { GONE_CHANNEL_DAYS } from "../../src/delivery/closed-channels.ts";
import type { Follow } from "../../src/follows/follows.ts";
import { countFailingThreads, failedPosts, type Undelivered } from "../../src/posts/counts.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { truncate } from "../../src/text/truncate.ts";
import { DAY } from "../../src/time.ts";
import { joined } from "./fit.ts";

const ago = (at: number): Span => ({ kind: "time", at, style: "relative" });
const entriesWait = (count: number): string => pluralize(count, "entry waits", "entries wait");

export function isTroubled({ paused, feed, delivery, failed: setAside }: Follow & Undelivered): boolean {
  return !paused && (feed.failingSince !== null || delivery.state !== "open" || setAside > 0);
}

/** How a follow's feed and queue are doing, in plain words. */
export function health(follow: Follow & Undelivered): Span[] {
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
  return joined([checked, lastPostAt ? ["last post ", ago(lastPostAt)] : ["no post yet"], ...queue(follow)], " · ");
}

function queue({ waiting, dueAt }: Undelivered): Span[][] {
  if (waiting === 0) return [];
  if (dueAt <= Date.now()) return [[`${entriesWait(waiting)} to be posted`]];
  return [[`${entriesWait(waiting)} for the digest of `, { kind: "time", at: dueAt, style: "full" }]];
}

/** Why nothing can be posted in the one channel of `follows`, and what happens next. Nothing while it is open. */
export function obstacle(follows: readonly (Follow & Undelivered)[]): Block[] {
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

export async function threadNote(db: Db, { id, channel, options }: Follow): Promise<Block[]> {
  const failing = options.thread ? await countFailingThreads(db, id) : 0;
  if (failing === 0) return [];
  const remedy = channel.platform === "discord" ? " Check that I have Create Public Threads in the channel." : "";
  return [
    {
      kind: "note",
      text: `⚠️ I could not open a thread under ${pluralize(failing, "post")}, and keep trying.${remedy}`,
    },
  ];
}

/** The newest `limit` of the posts that the platform refused in every form, each with its reason. */
export async function setAsideLines(db: Db, follow: Follow, limit: number): Promise<Span[][]> {
  return (await failedPosts(db, follow.id, limit)).map(({ title, link, reason, queuedAt }) => {
    const text = truncate(title ?? "An entry without a title", 80);
    const entry: Span = link && link.length <= MAX_URL / 5 ? { kind: "link", text, url: link } : `“${text}”`;
    return [entry, ", ", ago(queuedAt), `. ${truncate(reason ?? "", 200)}`];
  });
}
