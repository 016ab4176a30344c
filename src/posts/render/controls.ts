import { controlId } from "../../chat/control-id.ts";
import type { Block } from "../../chat/message.ts";
import { truncate } from "../../text/truncate.ts";

/** The buttons under a post. commands/library handles them. */
export function postControls(postId: number): Block {
  return {
    kind: "controls",
    controls: [
      { kind: "button", id: controlId("save", postId), label: "Save", emoji: "🔖" },
      { kind: "button", id: controlId("tag", postId), label: "Tag", emoji: "🏷️" },
      { kind: "button", id: controlId("more", postId), label: "More" },
    ],
  };
}

/** The menu under a list. A choice's value is its post's id. */
export function listControls(posts: readonly { id: number; title: string }[]): Block {
  const choices = posts.map(({ id, title }) => ({ label: truncate(title, 75), value: String(id) }));
  return {
    kind: "controls",
    controls: [{ kind: "menu", id: controlId("pick", posts[0]?.id ?? 0), placeholder: "Save an entry…", choices }],
  };
}
