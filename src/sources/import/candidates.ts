import { printable } from "../../text/characters.ts";
import { MAX_FOLDERS_PER_FEED } from "../../text/folder-name.ts";
import { truncate } from "../../text/truncate.ts";
import { cleanUrl } from "../../text/url/input.ts";
import { redactUrl, redactUrlsIn } from "../../text/url/secrets.ts";
import { feedOfYouTubeChannel } from "../site-rules/feeds.ts";

/** Something in an imported file that may be a feed. */
export interface Candidate {
  rawUrl: string | undefined;
  title: string | null;
  folders?: string[];
  /** Why it is not to be followed, when the file's layout already tells. */
  skip?: string;
}

export interface Subscriptions {
  feeds: { url: string; title: string | null; folders?: string[] }[];
  skipped: { what: string; why: string }[];
}

export const NOT_AN_ADDRESS = "not a web address";

/** Sorts candidates into feeds and what is skipped. A feed that is listed again only adds its folders. */
export function validate(candidates: Candidate[], withFolders: boolean): Subscriptions {
  const feeds = new Map<string, Subscriptions["feeds"][number]>();
  const skipped: Subscriptions["skipped"] = [];
  for (const { rawUrl, title, folders = [], skip } of candidates) {
    const cleaned = !skip && rawUrl && cleanUrl(rawUrl);
    if (cleaned) {
      const url = feedOfYouTubeChannel(cleaned) ?? cleaned;
      const feed = feeds.get(url) ?? { url, title: title === rawUrl ? null : title };
      // One more than a feed may have is kept, so that the import can say that some were left out.
      if (withFolders)
        feed.folders = [...new Set([...(feed.folders ?? []), ...folders])].slice(0, MAX_FOLDERS_PER_FEED + 1);
      feeds.set(url, feed);
    } else {
      const name = title ?? redactUrl(rawUrl?.slice(0, 500) ?? "");
      const what = printable(redactUrlsIn(name.slice(0, 500))) || "An entry without a name";
      skipped.push({ what: truncate(what, 100), why: skip ?? (rawUrl ? NOT_AN_ADDRESS : "no feed address") });
    }
  }
  return { feeds: [...feeds.values()], skipped };
}
