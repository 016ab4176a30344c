import type { Caller } from "../../../src/chat/bot.ts";
import type { Block } from "../../../src/chat/message.ts";
import { GONE_CHANNEL_DAYS } from "../../../src/delivery/closed-channels.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { button, type View } from "./ids.ts";

/** The suspended follows among `all` that the caller cannot see. Nobody can see a deleted channel. */
export function lostAmong(all: readonly Follow[], visible: readonly Follow[]): Follow[] {
  const seen = new Set(visible.map(({ id }) => id));
  return all.filter(({ id, delivery }) => delivery.state === "gone" && !seen.has(id));
}

/** No right in such a channel can be checked, and it may only be private. So each may delete what they added. */
export function ownAmong(lost: readonly Follow[], { account }: Caller): Follow[] {
  return lost.filter(({ madeBy }) => madeBy === account.id);
}

export function lostBlocks(lost: readonly Follow[], caller: Caller, view: View): Block[] {
  if (lost.length === 0) return [];
  const text = `Not listed: ${pluralize(lost.length, "feed")} in channels that I can no longer reach. Such follows are suspended, and deleted after ${GONE_CHANNEL_DAYS} days.`;
  const own = ownAmong(lost, caller).length;
  if (own === 0) return [{ kind: "note", text }];
  const drop = button(`Delete the ${own === 1 ? "one" : own} that I added`, "drop", [], view);
  return [
    { kind: "note", text },
    { kind: "controls", controls: [{ ...drop, style: "danger" }] },
  ];
}
