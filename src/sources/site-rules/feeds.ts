import type { HubLink } from "../fetcher.ts";

const YOUTUBE = /^(?:www\.|m\.|music\.)?youtube\.com$/;
const VIDEOS = "https://www.youtube.com/feeds/videos.xml";
const GITHUB = /^(?:www\.)?github\.com$/;

/**
 * A host pattern, a pattern for the path (without a trailing slash) and query, and the replacement that gives the feed.
 */
const RULES: [host: RegExp, page: RegExp, feed: string][] = [
  [YOUTUBE, /^\/channel\/(UC[\w-]+).*/, `${VIDEOS}?channel_id=$1`],
  [YOUTUBE, /^\/(?:playlist|watch)\?(?:.*&)?list=([\w-]+).*/, `${VIDEOS}?playlist_id=$1`],
  [/(?:^|\.)reddit\.com$/, /^\/u\/([^?.]+)(\?.*)?$/, "/user/$1.rss$2"],
  [/(?:^|\.)reddit\.com$/, /^(\/(?:r|user|domain)\/[^?]+(?<!\.rss)|\/search)(\?.*)?$/, "$1.rss$2"],
  [GITHUB, /^(\/[^/?]+\/[^/?]+)\/(tags|commits(?:\/[^?]+)?)(?<!\.atom)(?:\?.*)?$/, "$1/$2.atom"],
  [GITHUB, /^(\/[^/?]+\/[^/?]+?)(?:\.git|\/releases(?:\/[^?]*)?)?(?:\?.*)?$/, "$1/releases.atom"],
  [GITHUB, /^(\/[\w-]+)(?:\?.*)?$/, "$1.atom"],
  [/^bsky\.app$/, /^(\/profile\/[^/?]+)(?:\?.*)?$/, "$1/rss"],
  [/^(?:www\.)?medium\.com$/, /^\/(?!feed\b)(tag\/[^/?]+|[^/?]+)(?:\?.*)?$/, "/feed/$1"],
  [/^(?:www\.)?substack\.com$/, /^\/@([\w-]+)(?:\?.*)?$/, "https://$1.substack.com/feed"],
  [/^(?!www\.)[\w-]+\.(?:medium|substack)\.com$/, /^(?:\/archive|\/p\/[^?]*)?(?:\?.*)?$/, "/feed"],
  // Mastodon runs on any host.
  [/^(?!(?:.*\.)?(?:youtube|medium|substack|tiktok|threads)\.(?:com|net)$)/, /^(\/@\w+)(?:\?.*)?$/, "$1.rss"],
  [/./, /^(\/tags\/[^/?.]+)(?:\?.*)?$/, "$1.rss"],
];

/** Well-known redirect links, by host and path, and the parameters that they put after the target. */
export const REDIRECTORS: { page: RegExp; ownParameter?: RegExp }[] = [
  { page: /(?:^|\.)google\.[a-z.]+\/(?:news\/)?url$/, ownParameter: /^(?:ct|cd|usg|sa|ved|ust|source|rct)=/ },
  { page: /(?:^|\.)bing\.com\/news\/apiclick\.aspx$/, ownParameter: /^(?:c|mkt|tid|aid|ref)=/ },
  { page: /(?:^|\.)facebook\.com\/l\.php$|^l\.(?:instagram|messenger)\.com\//, ownParameter: /^(?:h|s|e)=/ },
  { page: /\.safelinks\.protection\.outlook\.com\//, ownParameter: /^(?:data|sdata|reserved)=/ },
  { page: /^(?:www\.)?youtube\.com\/redirect$|^out\.reddit\.com\/|^href\.li\// },
];

/** The parameters in which redirect links carry their target. */
export const REDIRECT_PARAMETER = /^(?:url|u|q|r|to|uri|link|target|dest(?:ination)?|goto|redirect(?:_?(?:url|to))?)=/i;

/**
 * The titles that feed generators give their own errors. `marks` are what else shows that the generator wrote the entry:
 * in its link or guid, or in its text. A title without marks is too common to count, unless it links to the feed itself.
 */
export const GENERATOR_ERRORS: { title: RegExp; marks?: { address: RegExp; text: RegExp } }[] = [
  {
    title:
      /^(?:RSS-)?Bridge (?:returned (?:an )?error|encountered an unexpected situation)(?: -?\d+)?!?(?: \(\d+\))?$/i,
    marks: { address: /[?&]action=display\b|^[^/]+_\d{5}$/, text: /\b(?:Type|Error message):|was unable to receive/ },
  },
  {
    title: /^(?:RSSHub\W{1,3}(?:error\b|发生了一些意外)|Looks like something went wrong)/i,
    marks: { address: /^https?:\/\/(?:docs\.)?rsshub\.app\/?$/, text: /\b(?:Route|Error Message|Node Version):/ },
  },
  { title: /^(?:(?:feed |bridge |fatal )?error\b|(?:failed|unable) to (?:fetch|load|retrieve|generate)\b)/i },
];

/** The URL at which a well-known site usually serves this page's feed. Only a guess, because sites change. */
export function feedBySiteRule(url: string): string | null {
  const parsed = new URL(url);
  const page = parsed.pathname.replace(/\/$/, "") + parsed.search;
  const rule = RULES.find(([host, pattern]) => host.test(parsed.hostname) && pattern.test(page));
  return rule ? new URL(page.replace(rule[1], rule[2]), parsed).href : null;
}

/** The feed of a YouTube channel's page, which needs no request to find. Null for any other address. */
export function feedOfYouTubeChannel(url: string): string | null {
  const parsed = URL.parse(url);
  return parsed && YOUTUBE.test(parsed.hostname) && parsed.pathname.startsWith("/channel/")
    ? feedBySiteRule(url)
    : null;
}

/** The feed of a YouTube channel's long videos only. Null for any other feed. */
export function withoutShorts(url: string): string | null {
  const id = youTubeChannel(url);
  return id && `${VIDEOS}?playlist_id=UULF${id}`;
}

/** The feed of all of a YouTube channel's videos. Null for any other feed. */
export function withShorts(url: string): string | null {
  const id = youTubeChannel(url);
  return id && `${VIDEOS}?channel_id=UC${id}`;
}

/** YouTube's feeds name no hub, and it pushes only to a topic that is not their own address. Null for other feeds. */
export function hubOfYouTubeFeed(url: string): HubLink | null {
  const id = youTubeChannel(url);
  const topic = `https://www.youtube.com/xml/feeds/videos.xml?channel_id=UC${id}`;
  return id ? { url: "https://pubsubhubbub.appspot.com/", topic } : null;
}

function youTubeChannel(url: string): string | null {
  const parsed = URL.parse(url);
  if (!parsed || !YOUTUBE.test(parsed.hostname) || parsed.pathname !== "/feeds/videos.xml") return null;
  return /[?&](?:channel_id=UC|playlist_id=UULF)([\w-]+)/.exec(parsed.search)?.[1] ?? null;
}
