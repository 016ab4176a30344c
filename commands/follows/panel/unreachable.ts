import type { Caller } from "../../../src/chat/bot.ts";
import type { Block } from "../../../src/chat/message.ts";
import { GONE_CHANNEL_DAYS } from "../../../src/delivery/closed-channels.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { button, type ListPosition } from "./ids.ts";

/** The follows in channels of the state `gone` that are not `visible` to the caller. A deleted channel is visible to nobody. */
export function unreachableFollows(all: readonly Follow[], visible: readonly Follow[]): Follow[] {
  const seen = new Set(visible.map(({ id }) => id));
  return all.filter(({ id, delivery }) => delivery.state === "gone" && !seen.has(id));
}

/**
 * The unreachable follows that the caller may delete: those that they added. Permissions cannot be checked in a
 * channel that the bot cannot see, and the channel may be private rather than deleted.
 */
export function deletableBy(unreachable: readonly Follow[], { account }: Caller): Follow[] {
  return unreachable.filter(({ madeBy }) => madeBy === account.id);
}

export function unreachableBlocks(unreachable: readonly Follow[], caller: Caller, position: ListPosition): Block[] {
  if (unreachable.length === 0) return [];
  const text = `Not listed: ${pluralize(unreachable.length, "feed")} in channels that I can no longer reach. Such follows are suspended, and deleted after ${GONE_CHANNEL_DAYS} days.`;
  const own = deletableBy(unreachable, caller).length;
  if (own === 0) return [{ kind: "note", text }];
  const drop = button(`Delete the ${own === 1 ? "one" : own} that I added`, "drop", [], position);
  return [
    { kind: "note", text },
    { kind: "controls", controls: [{ ...drop, style: "danger" }] },
  ];
}
