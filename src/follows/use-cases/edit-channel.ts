// Changes to the options of a whole channel. Each tells the channel once.

import { ensureChannel } from "../../channels/channels.ts";
import { changeDefaults } from "../../channels/defaults.ts";
import type { ChannelRef } from "../../chat/refs.ts";
import { describeOptions } from "../../options/describe.ts";
import type { FollowOptions } from "../../options/options.ts";
import { saveControlState } from "../../store/control-state.ts";
import { pluralize } from "../../text/plural.ts";
import { type BulkChange, changeAllFollows, undoBulkChange } from "../change-all.ts";
import { withinFastLimit } from "../limits/fast-follows.ts";
import { type Actor, type AnnounceServices, changeAndAnnounce } from "./announce.ts";

export async function editDefaults(
  services: AnnounceServices,
  actor: Actor,
  channel: ChannelRef,
  changes: FollowOptions,
): Promise<void> {
  await changeAndAnnounce(services, actor, channel, async (db) => {
    await changeDefaults(db, channel, changes);
    return ["changed the defaults for new feeds here: ", ...describeOptions(changes), "."];
  });
}

/** `undoId` names the control state that holds the `BulkChange`. It is null when no follow changed. */
export async function editAllFollows(
  services: AnnounceServices,
  actor: Actor,
  channel: ChannelRef,
  changes: FollowOptions,
): Promise<{ changed: number; total: number; undoId: string | null }> {
  let result = { changed: 0, total: 0, undoId: null as string | null };
  await changeAndAnnounce(services, actor, channel, async (db, now) => {
    const { id } = await ensureChannel(db, channel);
    const { changed, total, undo } = await withinFastLimit(db, channel, services.settings, () =>
      changeAllFollows(db, id, changes, now),
    );
    result = { changed, total, undoId: changed > 0 ? await saveControlState(db, actor.account, undo, now) : null };
    return changed > 0 ? [`changed ${pluralize(changed, "feed")} here: `, ...describeOptions(changes), "."] : null;
  });
  return result;
}

/** Returns how many follows got their earlier options back. */
export async function undoEditAll(
  services: AnnounceServices,
  actor: Actor,
  channel: ChannelRef,
  change: BulkChange,
): Promise<number> {
  let restored = 0;
  await changeAndAnnounce(services, actor, channel, async (db, now) => {
    restored = await withinFastLimit(db, channel, services.settings, () => undoBulkChange(db, change, now));
    return restored > 0 ? [`undid their change to ${pluralize(restored, "feed")} here.`] : null;
  });
  return restored;
}
