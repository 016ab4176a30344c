import { truncate } from "../text/truncate.ts";
import { redactUrl } from "../text/url/secrets.ts";
import type { FollowOptions } from "./options.ts";

export interface NameSources {
  /** The feed's own title. */
  title: string | null;
  /** The title that the follow had in the OPML file that it was imported from. */
  importedTitle: string | null;
  url: string;
}

/** What a follow is called in posts and saves. */
export function followName({ name }: FollowOptions, { title, importedTitle, url }: NameSources): string {
  return truncate(name ?? title ?? importedTitle ?? new URL(url).hostname, 100);
}

/**
 * What a follow is called in lists and notices. A host's name tells nothing there when the host has several feeds, so
 * a feed without a title goes by its address, without secrets.
 */
export function listedName(options: FollowOptions, sources: NameSources): string {
  if (!goesByAddress(options, sources)) return followName(options, sources);
  return truncate(redactUrl(sources.url).replace(/^https?:\/\/|\/$/g, ""), 100);
}

/** An export gives a feed without a title its host's name, so that counts as no title when it is imported again. */
export function goesByAddress({ name }: FollowOptions, { title, importedTitle, url }: NameSources): boolean {
  if (name || title !== null) return false;
  return importedTitle === null || (url.includes(importedTitle) && importedTitle === new URL(url).hostname);
}
