import { channelDefaults } from "../../../src/channels/defaults.ts";
import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Message } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { inChannel, listFollows } from "../../../src/follows/follows.ts";
import { SECTIONS } from "../../../src/options/sections.ts";
import type { Db } from "../../../src/store/tables.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { requireManage } from "../../permission.ts";
import { fitMessage } from "../fit-message.ts";
import { backButton, button, type ListPosition } from "../panel/ids.ts";
import { sectionSummary } from "../panel/sections.ts";
import { inOtherChannel } from "../visibility.ts";

/** The channel that a control of the defaults panel names. Throws a Refusal unless the caller may manage it. */
export async function requireManagedChannel(caller: Caller, { where }: ListPosition): Promise<ChannelRef> {
  const channel = { ...caller.channel, id: where };
  await requireManage(caller, channel);
  return channel;
}

/** A channel's defaults, with a form for each section. */
export async function defaultsPanel(db: Db, caller: Caller, channel: ChannelRef, lead: Block[] = []): Promise<Message> {
  const defaults = await channelDefaults(db, channel);
  const count = (await listFollows(db, inChannel(channel))).length;
  const position = { where: channel.id, page: 0, search: "" };
  const forms = SECTIONS.map(({ title }, index) => button(title, "defaultsForm", [index, ""], position));
  const canApply = count > 0 && Object.keys(defaults).length > 0;
  const apply = canApply
    ? [button(`Apply to the ${pluralize(count, "feed")} followed`, "applyDefaults", [], position)]
    : [];
  return fitMessage([
    ...lead,
    ...(lead.length > 0 ? [{ kind: "divider" } as const] : []),
    { kind: "heading", text: "Defaults" },
    {
      kind: "note",
      text: [
        "New feeds",
        ...inOtherChannel(caller, channel),
        " start with these options. Those followed already keep theirs; ",
        { kind: "command", name: "feedkeep edit-all" },
        " changes them at once.",
      ],
    },
    { kind: "list", items: SECTIONS.map((section) => sectionSummary(section, defaults)) },
    { kind: "controls", controls: forms },
    { kind: "controls", controls: [...apply, backButton(position)] },
  ]);
}
