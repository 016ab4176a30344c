import type { Caller } from "../../../src/chat/bot.ts";
import type { Block, Span } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { changeOptions } from "../../../src/follows/change.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import { Refusal } from "../../command.ts";
import { joined } from "../fit.ts";
import { changeAndTell, named } from "../tell.ts";
import { effectsOf } from "./effects.ts";
import { phrasesOf, readChanges, type Typed } from "./read.ts";

/** Changes the options that were typed and tells the channel. Gives the answer, or null when they were so already. */
export async function changeFollow(follow: Follow, typed: Typed, caller: Caller, core: Core): Promise<Block[] | null> {
  const { id, channel, options: present } = follow;
  const changes = await readChanges(typed, { channel, directory: caller.directory, present });
  if (Object.keys(changes).length === 0) return null;
  const what: Span[] = [named(follow), ": ", ...joined(phrasesOf(changes), " · "), "."];
  const done = await changeAndTell(core, caller, channel, async (db, now) =>
    (await changeOptions(db, id, changes, now)) ? ["changed ", ...what] : null,
  );
  if (!done) throw new Refusal("That feed is no longer followed.");
  const effects = await effectsOf(core.store.db, follow.feedId, { ...present, ...changes }, changes);
  return [{ kind: "text", text: ["Changed ", ...what] }, ...effects];
}
