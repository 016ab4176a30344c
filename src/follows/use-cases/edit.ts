import type { Span } from "../../chat/message.ts";
import { describeOptions } from "../../options/describe.ts";
import type { FollowOptions } from "../../options/options.ts";
import { changeOptions, setPaused } from "../change.ts";
import type { Follow } from "../follows.ts";
import { withinFastLimit } from "../limits/fast-follows.ts";
import { type Actor, type AnnounceServices, announcedName, boldName, changeAndAnnounce } from "./announce.ts";

/** Applies `changes` and tells the channel. Returns their description, or null if the follow is gone. */
export async function editFollow(
  services: AnnounceServices,
  actor: Actor,
  follow: Follow,
  changes: FollowOptions,
): Promise<Span[] | null> {
  const description = [": ", ...describeOptions(changes), "."];
  const changed = await changeAndAnnounce(services, actor, follow.channel, async (db, now) =>
    (await withinFastLimit(db, follow.channel, services.settings, () => changeOptions(db, follow.id, changes, now)))
      ? ["changed ", announcedName(follow), ...description]
      : null,
  );
  return changed ? [boldName(follow), ...description] : null;
}

/** Pauses a follow and tells the channel. False if it was paused already. */
export function pauseFollow(services: AnnounceServices, actor: Actor, follow: Follow): Promise<boolean> {
  return changeAndAnnounce(services, actor, follow.channel, async (db, now) =>
    (await setPaused(db, follow.id, true, now)) ? ["paused ", announcedName(follow), "."] : null,
  );
}

/** The first half of `resumeFollow` in polling/, which also checks the feed. False if the follow was not paused. */
export function unpauseFollow(services: AnnounceServices, actor: Actor, follow: Follow): Promise<boolean> {
  return changeAndAnnounce(services, actor, follow.channel, async (db, now) =>
    (await setPaused(db, follow.id, false, now)) ? ["resumed ", announcedName(follow), "."] : null,
  );
}
