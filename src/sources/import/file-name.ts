// Tells the name of a file to import from an address without a scheme, and asks no name server.
import { createRequire } from "node:module";
import { isIP } from "node:net";
import { domainToUnicode } from "node:url";
import { cleanUrl } from "../../text/url/input.ts";
import { looksLocal } from "../fetch/dns/system-lookup.ts";
import { bareHost, createGuard } from "../fetch/guard.ts";

const require = createRequire(import.meta.url);

const PATH = /^(?:[.~\\]|\/(?!\/)|[a-z]:[\\/])/i;
/** It decides although `md` and `zip` are top-level domains too, since a site's front page is no list of feeds. */
const LIST_WITHOUT_HOST = /^(?!localhost\/)(?:[^/.:]+\/.*|[^/?]+)\.(?:opml|xml|txt|[ct]sv|xlsx?|md|json|html?|zip)$/i;

/** A path from the root, the home folder, a drive or this folder, or a list's name with no host before it. */
export function isFilePath(text: string): boolean {
  return PATH.test(text) || LIST_WITHOUT_HOST.test(text);
}

/** A name that stands alone and can be no host's: it has no top-level domain, and is not local or in ALLOW_PRIVATE_HOSTS. */
export function isBareFileName(text: string, allowPrivateHosts: string[]): boolean {
  if (/[/:?]/.test(text) || isIP(text)) return false;
  const url = cleanUrl(text);
  if (!url) return true;
  const host = bareHost(new URL(url).hostname);
  const topLevelDomains: string[] = require("tlds");
  const isPublic = topLevelDomains.includes(domainToUnicode(host.replace(/^.*\./, "")));
  return !isPublic && !looksLocal(host) && !createGuard(allowPrivateHosts)(host, "");
}
