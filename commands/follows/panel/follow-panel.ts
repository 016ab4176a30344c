import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Message, Span } from "../../../src/chat/message.ts";
import { cut } from "../../../src/cut.ts";
import { showAddress } from "../../../src/feeds/address.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import type { FollowOptions } from "../../../src/follows/options.ts";
import { waitingOf } from "../../../src/follows/waiting.ts";
import type { Db } from "../../../src/store/tables.ts";
import { counted } from "../../../src/words.ts";
import { fitted, joined } from "../fit.ts";
import { health } from "../health.ts";
import { phrasesOf } from "../options/read.ts";
import { FOLLOW_OPTIONS } from "../options/table.ts";
import { elsewhere } from "../reach.ts";
import { backButton, button, type View } from "./ids.ts";
import { pauseButton } from "./list.ts";
import { SECTIONS, type Section } from "./sections.ts";

/** All about one follow. Without a `view` it is for someone who may only look, and has no controls. */
export async function followPanel(
  db: Db,
  caller: Caller,
  follow: Follow,
  view: View | null,
  lead: Block[] = [],
): Promise<Message> {
  const { id, feed, options } = follow;
  const blocks: Block[] = [
    ...lead,
    ...(lead.length > 0 ? [{ kind: "divider" } as const] : []),
    { kind: "heading", text: follow.name },
    { kind: "note", text: [cut(showAddress(feed.url), 200), ...elsewhere(caller, follow.channel)] },
    { kind: "text", text: [...health(follow), ...(await waiting(db, follow))] },
    { kind: "list", items: SECTIONS.map((section) => summary(section, options)) },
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

async function waiting(db: Db, follow: Follow): Promise<Span[]> {
  const { count, dueAt } = await waitingOf(db, follow.id);
  if (count === 0) return [];
  const entries = `\n${counted(count, "entry waits", "entries wait")}`;
  if (follow.paused) return [`${entries} until it is resumed.`];
  return dueAt > Date.now() ? [`${entries} for the digest of `, { kind: "time", at: dueAt, style: "full" }, "."] : [];
}
