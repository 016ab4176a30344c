// What is known of single sites and generators when their entries are shown. parse/present/ applies it.

/** How the address of a thumbnail becomes that of its original. */
export const THUMBNAILS: [thumbnail: RegExp, original: string][] = [
  // Blogger, with the size as a folder or as a suffix.
  [
    /\/s(?:\d\d|1\d\d)(?:-[\w-]{1,30})?\/(?=[^/]+$)(?<=(?:blogspot|googleusercontent|ggpht)\.com\/.{1,600}|\/s72-[\w-]{1,30}\/)/,
    "/s1600/",
  ],
  [/=s(?:\d\d|1\d\d)(?:-[\w-]{1,30})?$/, "=s1600"],
  // WordPress.
  [/-(?:\d\d|1[0-5]\d)x(?:\d\d|1[0-5]\d)(?=\.\w{3,4}(?:$|\?))(?<=\/uploads\/.{1,300})/, ""],
  // Flickr.
  [/_[sqt](?=\.jpg$)(?<=staticflickr\.com\/.{1,100})/, "_b"],
];

/** Links that share a page, subscribe to it or ask for money. A picture inside one is a button. */
export const SHARE_LINK =
  /(?:twitter|\/\/x)\.com\/(?:home\?|intent\/|share)|facebook\.com\/(?:shar|dialog\/)|linkedin\.com\/(?:share|sharing|cws)|pinterest\.\w+\/pin\/create|(?:reddit|digg|stumbleupon)\.com\/submit|ycombinator\.com\/submitlink|bsky\.app\/intent|\/\/(?:t|telegram)\.me\/share|\/\/wa\.me\/|whatsapp(?::|\.com\/send)|getpocket\.com\/(?:save|edit)|addtoany\.com|addthis\.com|sharethis\.com|del\.icio\.us|buymeacoffee\.com|ko-fi\.com|\/share(?:r|\.php)?\/?\?|[?&]share=|^mailto:\?/i;

/** The file names of networks' logos, as share bars use them. */
export const NETWORK_ICON =
  /\/(?:(?:icon|btn|share(?:[-_]on)?|social)[-_])?(?:twitter|facebook|fb|linkedin|pinterest|reddit|whatsapp|telegram|mastodon|instagram|e?mail|rss|share)(?:[-_]?(?:icon|share|button|btn|small|large|\d\d(?:x\d\d)?)){0,3}\.(?:png|gif)(?:$|\?)/i;

/** Google's profile photos, which Blogger attaches to entries without a picture. */
export const AVATAR = /\/AAAAAAAAAAI\//;

/** The classes of what generators write for screen readers, and of Drupal's labels and byline fields. */
export const UNSEEN_CLASS =
  /visually[-_]?hidden|hidden[-_]visually|screen[-_]?reader|(?:^|[\s_-])sr[-_]?only|(?:^|\s)(?:element-invisible|show-for-sr|off-?screen|assistive-text|a11y-(?:hidden|text)|u-hidden|field(?:__|-)label|label-(?:above|inline)|views-label|field--name-(?:title|uid|created))(?:\s|$)/i;
/** A body without one of these words has no `UNSEEN_CLASS`. */
export const UNSEEN_HINT = /idden|reader|[rR][-_]?[oO]nly|-invisible|for-sr|ff-?screen|assistive|a11y|label|field--/;

/** WordPress shortcodes that are known by their name alone: its own, and those of page builders. */
export const SHORTCODE_NAME =
  /^(?:(?:vc|et_pb|fusion|av|su|cs|mk|ux|wpb|nk|tcb)_\w+|gallery|playlist|contact-form(?:-7)?|ez-toc|ad_\d)$/;
/** Shortcodes whose content is a caption, an address or a button's label, and no part of the text. */
export const MEDIA_SHORTCODE = /^(?:(?:wp_)?caption|embed|video|audio|youtube|vimeo|vc_raw_html|(?:\w+_)?button)$/;

/** The tags of Joomla's usual plugins. What stands between a pair is a folder's name or a video's id. */
export const JOOMLA_SHORTCODE =
  /\{(?:load(?:position|module(?:id)?)|phocagallery|phocadownload|jcomments|rsform) [^{}]{1,300}\}|\{(?<plugin>gallery|youtube|vimeo|mp[34])\}[^{}]{0,300}\{\/\k<plugin>\}/;

/** Steam writes this in place of the folder of a picture. */
export const IMAGE_FOLDERS: [placeholder: RegExp, folder: string] = [
  /^\{STEAM_CLAN(?:_LOC)?_IMAGE\}/,
  "https://clan.akamai.steamstatic.com/images",
];

/** What stands before and inside an aggregator's links in its text: Reddit, hnrss, Lobsters, Lemmy and Tildes. */
export const AGGREGATOR_LINKS = {
  hint: /\[link\]| URL:|omment(?:s?<|s\])/,
  article: /(?:Article|Link) URL: ?\n|\n\[link\]$|comments<\/a><br ?\/?>\nhttps?:/,
  comments: /Comments URL: ?\n|\n\[?(?:\d+ )?comments?\]?$/i,
};

/** Hosts that count clicks on a blog's own links, so that its comments only seem to be on another site. */
export const CLICK_COUNTER =
  /^(?:feedproxy\.google\.com|feeds\.feed(?:burner|blitz)\.com|feedpress\.me|tracking\.feedpress\.\w+)$/;

/** Public feeds whose address has an id that looks like a key, and that their entries' addresses repeat. */
export const PUBLIC_ID_FEEDS: RegExp[] = [
  // Podcast hosts. With a query, such an address may be a subscriber's own.
  /^https?:\/\/(?:(?:feeds|access)\.acast\.com\/public\/|(?:www\.)?omnycontent\.com\/d\/playlist\/|feeds\.redcircle\.com\/|api\.riverside\.fm\/hosting\/|feeds\.soundon\.fm\/podcasts\/|(?:open|feed)\.firstory\.me\/rss\/user\/|(?:www\.)?radiofrance-podcast\.net\/)[^?@]*$/,
  // A Bluesky profile, by its decentralised identifier.
  /^https:\/\/bsky\.app\/profile\/did(?::|%3A)[^/?]+\/rss$/i,
  // The archive of a Mailchimp newsletter.
  /^https?:\/\/(?:us\d+\.)?campaign-archive\d?\.com\/feed\/?\?u=\w+&id=\w+$/,
];
