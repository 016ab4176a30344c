// Tells the name of a file to import from an address without a scheme, and asks no name server.
import { createRequire } from "node:module";
import { isIP } from "node:net";
import { domainToUnicode } from "node:url";
import { cleanUrl } from "../../text/url/input.ts";
import { looksLocal } from "../fetch/dns/system-lookup.ts";
import { bareHost } from "../fetch/guard.ts";
import { isFileInCapitals, isFileOrHost } from "./addresses.ts";

const require = createRequire(import.meta.url);

const PATH = /^(?:[.~\\]|\/(?!\/)|[a-z]:[\\/])/i;
const LIST_IN_FOLDER = /^(?!localhost\/)[^/.:]+\/.*\.(?:opml|xml|txt|[ct]sv|xlsx?|md|json|html?|zip)$/i;
/** None of these endings is a top-level domain. */
const LIST_NAME = /^[^/?]+\.(?:opml|xml|txt|list|[ct]sv|xlsx?|json|html?)$/i;

/** A path from the root, the home folder, a drive or this folder, or a list's name that can be no host's. */
export function isFilePath(text: string): boolean {
  return PATH.test(text) || LIST_IN_FOLDER.test(text) || LIST_NAME.test(text) || isFileInCapitals(text);
}

/**
 * A name that stands alone and is more likely a file's than a host's. Only fetching it can tell, since a private network
 * may give a host any name.
 */
export function isLikelyFileName(text: string): boolean {
  if (/[/:?]/.test(text) || isIP(text)) return false;
  const url = cleanUrl(text);
  if (!url || isFileOrHost(text)) return true;
  const host = bareHost(new URL(url).hostname);
  const topLevelDomains: string[] = require("tlds");
  return !topLevelDomains.includes(domainToUnicode(host.replace(/^.*\./, ""))) && !looksLocal(host);
}
