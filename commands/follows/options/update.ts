// The answer of `/follow` for a feed that is followed already, and the buttons that lead to it.
import type { Caller, Reply } from "../../../src/chat/bot.ts";
import type { Block } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { type Follow, listFollows } from "../../../src/follows/follows.ts";
import { boldName } from "../../../src/follows/use-cases/announce.ts";
import type { Action } from "../../command.ts";
import { fitMessage } from "../fit-message.ts";
import { senderNote } from "../health.ts";
import { editButton } from "../panel/ids.ts";
import { inOtherChannel, requireManagedFollow } from "../visibility.ts";
import { changeFollow } from "./change.ts";
import { requireFilterOffer, requireUnchanged, USE_FILTER } from "./filter-advice.ts";
import type { RawOptions } from "./parse.ts";
import { withPreview } from "./post-preview.ts";

export const useFilter: Action = {
  name: USE_FILTER.follow,
  async run({ caller, args: [stateId, id] }, core) {
    const offer = await requireFilterOffer(core.store.db, caller, stateId);
    const follow = await requireManagedFollow(core.store.db, caller, id);
    requireUnchanged(offer, follow.options);
    return updateExisting(follow, offer.typed, caller, core);
  },
};

export async function updateExisting(follow: Follow, typed: RawOptions, caller: Caller, core: Core): Promise<Reply> {
  const [where = " here", ...rest] = inOtherChannel(caller, follow.channel);
  const ending = Object.keys(typed).length > 0 ? ", with those options." : ".";
  const same: Block = { kind: "text", text: [boldName(follow), " is already followed", where, ...rest, ending] };
  const paused: Block[] = follow.paused ? [{ kind: "note", text: "It is still paused. Resume is under Edit." }] : [];
  const changed = await changeFollow(follow, typed, caller, core);
  const [updated = follow] = await listFollows(core.store.db, { id: follow.id });
  return replyWithEditButton(
    follow,
    [...(changed?.blocks ?? [same]), ...(await senderNote(caller.directory, updated)), ...paused],
    changed?.preview,
  );
}

export function replyWithEditButton(follow: Follow, blocks: Block[], preview: Block[] = []): Reply {
  const controls = [editButton(follow, { where: follow.channel.id, page: 0, search: "" })];
  return { kind: "message", message: withPreview(fitMessage([...blocks, { kind: "controls", controls }]), preview) };
}
