import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Message } from "../../../src/chat/message.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import { SECTIONS } from "../../../src/options/sections.ts";
import { withUndelivered } from "../../../src/posts/counts.ts";
import type { Db } from "../../../src/store/tables.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { fitMessage } from "../fit-message.ts";
import { channelProblem, describeHealth, failedPostLines, pageRemark, senderNote, taskNotes } from "../health.ts";
import { inOtherChannel } from "../visibility.ts";
import { backButton, button, type ListPosition } from "./ids.ts";
import { pauseButton } from "./list.ts";
import { sectionSummary } from "./sections.ts";

const FAILED_POSTS_SHOWN = 3;

/** One follow's health and options. `position` is null for a user who may not manage it, who gets no buttons. */
export async function followPanel(
  db: Db,
  caller: Caller,
  follow: Follow,
  position: ListPosition | null,
  lead: Block[] = [],
): Promise<Message> {
  const { id, feed, options } = follow;
  const counts = await withUndelivered(db, [follow], Date.now());
  const blocks: Block[] = [
    ...lead,
    ...(lead.length > 0 ? [{ kind: "divider" } as const] : []),
    { kind: "heading", text: follow.name },
    {
      kind: "note",
      text: [truncate(redactUrl(feed.url), 200), ...pageRemark(follow), ...inOtherChannel(caller, follow.channel)],
    },
    ...channelProblem(counts),
    { kind: "text", text: counts.flatMap(describeHealth) },
    ...(await taskNotes(db, follow)),
    ...(await senderNote(caller.directory, follow)),
    { kind: "list", items: SECTIONS.map((section) => sectionSummary(section, options)) },
    ...(await failedPostBlocks(db, follow)),
  ];
  if (!position) return fitMessage(blocks);
  const forms = SECTIONS.map(({ title }, index) => button(title, "form", [id, index, ""], position));
  const check = follow.paused ? [] : [button("Check now", "check", [id, "panel"], position)];
  const actions = [
    pauseButton(follow, "panel", position),
    ...check,
    button("Post the latest", "test", [id, "panel"], position),
    { ...button("Unfollow", "unfollow", [id], position), style: "danger" as const },
    backButton(position),
  ];
  return fitMessage([...blocks, { kind: "controls", controls: forms }, { kind: "controls", controls: actions }]);
}

async function failedPostBlocks(db: Db, follow: Follow): Promise<Block[]> {
  const items = await failedPostLines(db, follow, FAILED_POSTS_SHOWN + 1);
  if (items.length === 0) return [];
  const which = items.length > FAILED_POSTS_SHOWN ? "The latest posts set aside" : "Set aside";
  return [
    { kind: "text", text: `⚠️ ${which}, after being refused even as plain text:` },
    { kind: "list", items: items.slice(0, FAILED_POSTS_SHOWN) },
  ];
}
