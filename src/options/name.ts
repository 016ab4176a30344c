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
  const { title, url } = sources;
  const name = followName(options, sources);
  if (options.name || title !== null || !url.includes(name) || name !== new URL(url).hostname) return name;
  return truncate(redactUrl(url).replace(/^https?:\/\/|\/$/g, ""), 100);
}
