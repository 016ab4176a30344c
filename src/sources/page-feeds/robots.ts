import { LRUCache } from "lru-cache";
import robotsParser from "robots-parser";
import { HOUR } from "../../time.ts";
import { failure } from "../failures.ts";
import type { Client, GetOptions } from "../fetch/client.ts";
import type { FetchFailure } from "../fetcher.ts";

// The package's own type declarations describe an ES module, which it is not.
type ParseRobots = (url: string, text: string) => { isAllowed(url: string, userAgent: string): boolean | undefined };
const parseRobots = robotsParser as unknown as ParseRobots;

/** As much of a file as RFC 9309 asks a crawler to read. */
const MAX_BYTES = 500 * 1024;
/** Matching takes the length of the rules times that of the path, so fewer rules are read for a very long path. */
const MAX_MATCHING_STEPS = 100 * MAX_BYTES;
const CACHED_BYTES = 8 * 2 ** 20;

/** Resolves to null if the site's robots.txt lets the bot fetch `url`, and otherwise to the reason why not. */
export type RobotsCheck = (
  url: URL,
  options?: Pick<GetOptions, "maxRedirectWaitMs" | "firstHost">,
) => Promise<FetchFailure | null>;

export function createRobotsCheck(client: Client, userAgent: string): RobotsCheck {
  const files = new LRUCache<string, { text: string; verdicts: LRUCache<string, boolean> }>({
    max: 2000,
    maxSize: CACHED_BYTES,
    sizeCalculation: ({ text }) => text.length + 1,
    ttl: HOUR,
  });

  async function download({ origin, hostname }: URL, options?: GetOptions): Promise<string | FetchFailure> {
    const response = await client.get(`${origin}/robots.txt`, "text", options);
    if (response.kind !== "failed") {
      response.release();
      return response.interruption ?? response.bytes.toString("utf8", 0, MAX_BYTES);
    }
    if (response.isServerError) {
      return failure(
        "status",
        `${hostname} has a problem serving its robots.txt, which says whether bots may read its pages. Try again later.`,
      );
    }
    // RFC 9309 takes a file that is missing, forbidden or behind endless redirects as allowing everything.
    return ["status", "gone", "blocked", "limit", "invalid-url"].includes(response.cause) ? "" : response;
  }

  return async (url, options) => {
    let file = files.get(url.origin);
    if (!file) {
      const text = await download(url, options);
      if (typeof text !== "string") return text;
      file = { text, verdicts: new LRUCache({ maxSize: 4096, sizeCalculation: (_, path) => path.length }) };
      files.set(url.origin, file);
    }
    const path = url.pathname + url.search;
    const allowed =
      file.verdicts.get(path) ??
      parseRobots(url.origin, file.text.slice(0, MAX_MATCHING_STEPS / path.length)).isAllowed(url.href, userAgent) !==
        false;
    file.verdicts.set(path, allowed);
    if (allowed) return null;
    return failure(
      "blocked",
      `The robots.txt of ${url.hostname} does not allow this bot to read that page. Ask the site for a feed, or to allow it.`,
    );
  };
}
