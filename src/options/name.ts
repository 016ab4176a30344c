import { truncate } from "../text/truncate.ts";
import type { FollowOptions } from "./options.ts";

export interface NameSources {
  /** The feed's own title. */
  title: string | null;
  /** The title that the follow had in the OPML file that it was imported from. */
  importedTitle: string | null;
  url: string;
}

/** What a follow is called in posts, lists and saves. */
export function followName({ name }: FollowOptions, { title, importedTitle, url }: NameSources): string {
  return truncate(name ?? title ?? importedTitle ?? new URL(url).hostname, 100);
}
