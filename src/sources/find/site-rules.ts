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

function youTubeChannel(url: string): string | null {
  const parsed = URL.parse(url);
  if (!parsed || !YOUTUBE.test(parsed.hostname) || parsed.pathname !== "/feeds/videos.xml") return null;
  return /[?&](?:channel_id=UC|playlist_id=UULF)([\w-]+)/.exec(parsed.search)?.[1] ?? null;
}
