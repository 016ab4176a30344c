// The versions in a changelog's titles tell the order of its releases, where it has no dates.
import { compareNaturally } from "../../text/compare.ts";

/** At most one word, such as the product's name, stands before the version. */
const VERSION = /^(?:\p{L}+ )?\[?v?(\d{1,4}(?:\.\d{1,6}){1,3})(?![\d.]*\d)/iu;

/** Tests whether a title names a higher version than all `titles`. Never true unless most of those name one. */
export function isHigherVersionThan(titles: (string | null)[]): (title: string | null) => boolean {
  const versions = titles.flatMap((title) => versionOf(title) ?? []).sort(compareNaturally);
  const highest = versions.length > titles.length / 2 ? versions.at(-1) : undefined;
  return (title) => {
    const version = versionOf(title);
    return highest !== undefined && version !== undefined && compareNaturally(version, highest) > 0;
  };
}

function versionOf(title: string | null): string | undefined {
  return VERSION.exec(title ?? "")?.[1];
}
