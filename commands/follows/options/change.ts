import type { Caller } from "../../../src/chat/bot.ts";
import type { Block } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import type { Follow } from "../../../src/follows/follows.ts";
import { editFollow } from "../../../src/follows/use-cases/edit.ts";
import { Refusal } from "../../command.ts";
import { filterAdvice } from "./filter-advice.ts";
import { parseChanges, type RawOptions } from "./parse.ts";
import { postPreview } from "./post-preview.ts";
import { previewChanges } from "./preview.ts";
import { unshownOptions } from "./unshown.ts";

/** Applies the typed options to a follow. Returns the reply and its `postPreview`, or null when the follow has those values already. */
export async function changeFollow(
  follow: Follow,
  typed: RawOptions,
  caller: Caller,
  core: Core,
): Promise<{ blocks: Block[]; preview: Block[] } | null> {
  const { channel, options: current } = follow;
  const changes = await parseChanges(typed, { channel, directory: caller.directory, settings: core.settings, current });
  if (Object.keys(changes).length === 0) return null;
  const description = await editFollow(core, caller, follow, changes);
  if (!description) throw new Refusal("That feed is no longer followed.");
  const effects = await previewChanges(core.store.db, follow.feedId, { ...current, ...changes }, changes);
  const blocks: Block[] = [
    { kind: "text", text: ["Changed ", ...description] },
    ...unshownOptions(channel, { ...current, ...changes }, changes),
    ...effects,
    ...(await filterAdvice({ kind: "follow", ...follow, options: { ...current, ...changes } }, changes, caller, core)),
  ];
  return { blocks, preview: await postPreview(core, follow.id, changes) };
}
