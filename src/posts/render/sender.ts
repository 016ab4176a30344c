import type { CustomSender } from "../../chat/platform.ts";
import type { Batch } from "../batch.ts";
import { FALLBACK_LAYOUTS } from "./layouts.ts";

/** The name and icon for `sender:feed`. A notice, and a list of several feeds, stand under the bot's own. */
export function customSenderOf({ posts }: Batch): CustomSender | undefined {
  const [{ kind, options, card, followId, icon = null, refusals }] = posts;
  if (options.sender !== "feed" || !card?.feed || posts.some((post) => post.followId !== followId)) return undefined;
  // In the confirmation of a new follow, the bot speaks for itself.
  if (kind === "sample") return undefined;
  // The icon or the name may be what the platform refused, so the plainer layouts go without.
  if (refusals >= FALLBACK_LAYOUTS.length - 1) return undefined;
  return { name: card.feed, icon: refusals < 2 ? icon : null };
}
