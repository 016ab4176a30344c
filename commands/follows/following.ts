import type { ChannelRef } from "../../src/chat/address.ts";
import { controlId, rowId } from "../../src/chat/control-id.ts";
import { type Block, type Control, type Message, say } from "../../src/chat/message.ts";
import { cut } from "../../src/cut.ts";
import { showAddress } from "../../src/feeds/address.ts";
import { inChannel, listFollows } from "../../src/follows/follows.ts";
import type { Db } from "../../src/store/tables.ts";
import { counted } from "../../src/words.ts";
import type { Action, Command } from "../command.ts";
import { health } from "./health.ts";

const PAGE = 5;

export const following: Command = {
  name: "following",
  description: "Show this channel's feeds and how they are doing",
  options: [],
  run: async ({ channel }, { store }) => ({ kind: "message", message: await followsPage(store.db, channel, 0) }),
};

export const turnPage: Action = {
  name: "following",
  run: async ({ caller, args }, { store }) => ({
    kind: "update",
    message: await followsPage(store.db, caller.channel, rowId(args[0])),
  }),
};

async function followsPage(db: Db, channel: ChannelRef, wanted: number): Promise<Message> {
  const follows = await listFollows(db, inChannel(channel));
  if (follows.length === 0) {
    return say([
      "This channel follows no feeds yet. Start with ",
      { kind: "command", name: "follow", args: "example.com" },
    ]);
  }
  const page = Math.min(wanted, Math.ceil(follows.length / PAGE) - 1);
  const blocks: Block[] = [{ kind: "heading", text: `Following ${counted(follows.length, "feed")}` }];
  for (const follow of follows.slice(page * PAGE, (page + 1) * PAGE)) {
    blocks.push(
      { kind: "text", text: [{ kind: "strong", text: follow.name }, ` ${cut(showAddress(follow.feed.url), 100)}`] },
      { kind: "note", text: health(follow) },
    );
  }
  const controls: Control[] = [];
  if (page > 0) controls.push({ kind: "button", id: controlId(turnPage.name, page - 1), label: "Previous" });
  if ((page + 1) * PAGE < follows.length)
    controls.push({ kind: "button", id: controlId(turnPage.name, page + 1), label: "Next" });
  return { blocks: controls.length > 0 ? [...blocks, { kind: "controls", controls }] : blocks };
}
