import type { Block, Message } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { previewPost } from "../../../src/delivery/preview-post.ts";
import { listFollows } from "../../../src/follows/follows.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { FOLLOW_OPTIONS } from "../../../src/options/table.ts";

const note = (text: string): Block => ({ kind: "note", text });

/** The follow's newest entry as it would now be posted, if `changes` bear on that. Its buttons are only named. */
export async function postPreview(core: Core, followId: number, changes: FollowOptions): Promise<Block[]> {
  if (!FOLLOW_OPTIONS.some(({ key, changesLook }) => changesLook && key in changes)) return [];
  const [follow] = await listFollows(core.store.db, { id: followId });
  if (!follow) return [];
  const { digest } = follow.options;
  if (digest) return [note("There is no preview: this feed's entries go into a digest, which is a list of links.")];
  const outgoing = await previewPost(core, follow);
  if (!outgoing) return [note("There is no preview: the feed has no entry yet.")];
  const { blocks, preview } = outgoing.message;
  const remarks = [
    "Preview of the newest entry, which only you see.",
    ...(outgoing.sender ? [`Its sender would be “${outgoing.sender.name}”.`] : []),
    ...(preview ? ["In the channel, the link may get a preview of its own."] : []),
  ];
  return [{ kind: "divider" }, note(remarks.join(" ")), ...blocks.map(withoutControls)];
}

/** The preview comes last, so that it and not the answer or its buttons is cut when both do not fit in a message. */
export function withPreview({ blocks }: Message, preview: Block[]): Message {
  return { blocks: [...blocks, ...preview] };
}

function withoutControls(block: Block): Block {
  if (block.kind !== "controls") return block;
  return note(`Buttons: ${block.controls.flatMap((control) => ("label" in control ? control.label : [])).join(" · ")}`);
}
