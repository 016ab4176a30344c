import type { Outgoing } from "../chat/platform.ts";
import { newestPassing } from "../follows/filtering/filter-preview.ts";
import type { Follow } from "../follows/follows.ts";
import type { PageContext } from "../page-pictures/fetch.ts";
import { awaitPagePictures } from "../page-pictures/queue.ts";
import { unsavedPost } from "../posts/load.ts";
import { compose } from "../posts/render/compose.ts";

/** The message for the newest entry that passes the follow's filter, or else for the newest of all. Nothing is posted. */
export async function previewPost(context: PageContext, follow: Follow): Promise<Outgoing | null> {
  const { db } = context.store;
  const { id, feedId, options, channel } = follow;
  const entry = (await newestPassing(db, feedId, options)).entry ?? (await newestPassing(db, feedId, {})).entry;
  if (!entry) return null;
  let post = await unsavedPost(db, id, entry.entryId);
  if (post && (await awaitPagePictures(context, [post]))) post = await unsavedPost(db, id, entry.entryId);
  return post ? compose(channel, { posts: [post], list: null }) : null;
}
