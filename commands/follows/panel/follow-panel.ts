import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Message, Span } from "../../../src/chat/message.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { withUndelivered } from "../../../src/posts/counts.ts";
import type { Db } from "../../../src/store/tables.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { fitted, joined } from "../fit.ts";
import { health, obstacle, setAsideLines, threadNote } from "../health.ts";
import { phrasesOf } from "../options/read.ts";
import { FOLLOW_OPTIONS } from "../options/table.ts";
import { elsewhere } from "../visibility.ts";
import { backButton, button, type View } from "./ids.ts";
import { pauseButton } from "./list.ts";
import { SECTIONS, type Section } from "./sections.ts";

const SET_ASIDE_SHOWN = 3;

/** All about one follow. Without a `view` it is for someone who may only look, and has no controls. */
export async function followPanel(
  db: Db,
  caller: Caller,
  follow: Follow,
  view: View | null,
  lead: Block[] = [],
): Promise<Message> {
  const { id, feed, options } = follow;
  const counts = await withUndelivered(db, [follow], Date.now());
  const blocks: Block[] = [
    ...lead,
    ...(lead.length > 0 ? [{ kind: "divider" } as const] : []),
    { kind: "heading", text: follow.name },
    { kind: "note", text: [truncate(redactUrl(feed.url), 200), ...elsewhere(caller, follow.channel)] },
    ...obstacle(counts),
    { kind: "text", text: counts.flatMap(health) },
    ...(await threadNote(db, follow)),
    { kind: "list", items: SECTIONS.map((section) => summary(section, options)) },
    ...(await setAside(db, follow)),
  ];
  if (!view) return fitted(blocks);
  const forms = SECTIONS.map(({ title }, index) => button(title, "form", [id, index, ""], view));
  const check = follow.paused ? [] : [button("Check now", "check", [id, "panel"], view)];
  const deeds = [
    pauseButton(follow, "panel", view),
    ...check,
    button("Post the latest", "test", [id, "panel"], view),
    { ...button("Unfollow", "unfollow", [id], view), style: "danger" as const },
    backButton(view),
  ];
  return fitted([...blocks, { kind: "controls", controls: forms }, { kind: "controls", controls: deeds }]);
}

function summary({ title, options: names, usual }: Section, options: FollowOptions): Span[] {
  const keys = FOLLOW_OPTIONS.filter(({ name }) => names.includes(name)).map(({ key }) => key as string);
  const phrases = phrasesOf(Object.fromEntries(Object.entries(options).filter(([key]) => keys.includes(key))));
  return [{ kind: "strong", text: title }, ": ", ...(phrases.length > 0 ? joined(phrases, " · ") : [usual])];
}

async function setAside(db: Db, follow: Follow): Promise<Block[]> {
  const items = await setAsideLines(db, follow, SET_ASIDE_SHOWN + 1);
  if (items.length === 0) return [];
  const which = items.length > SET_ASIDE_SHOWN ? "The latest posts set aside" : "Set aside";
  return [
    { kind: "text", text: `⚠️ ${which}, after being refused even as plain text:` },
    { kind: "list", items: items.slice(0, SET_ASIDE_SHOWN) },
  ];
}
