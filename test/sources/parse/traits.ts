// Items that release 0.1.0 read otherwise than today's does. test/releases/0.1.0/reading holds a frozen copy of them.
import type { Entry } from "../../../src/sources/feed.ts";

const text = (html: string) => `<description><![CDATA[${html}]]></description>`;
const LINK = "https://kiln.example/glaze";
const page = (html: string, more = "", title = "Glazing") =>
  `<title>${title}</title><link>${LINK}</link>${text(html)}${more}`;
const dated = (date: string) => `<title>Firing</title><pubDate>${date}</pubDate>`;
const said = { summary: "Dip it twice." };
const pot = { image: "https://kiln.example/pot.jpg" };

export const TRAITS: [trait: string, item: string, read: Partial<Entry>][] = [
  ["a post as title and text", page("Dip it twice,<br>then wait!", "", "Dip it twice, then wait"), { summary: null }],
  [
    "a repost's title",
    page("The kiln is cold again today", "", "RT by @mo: The kiln is cold again today"),
    { summary: null },
  ],
  [
    "a headline and its source",
    page('<a href="/x">Clay prices fall again</a> <font>Le Four</font>', "", "Clay prices fall again | Le Four"),
    { summary: null },
  ],
  [
    "a source that the title lacks",
    page("Clay prices fall again&nbsp; Kiln Weekly", "", "Clay prices fall again"),
    { summary: null },
  ],
  ["a title as first sentence", page("Glazing. Dip it twice."), said],
  ["BBCode", page("[B]Dip[/B] it [url=https://a.example/?a=1]twice[/url].[img]/pot.jpg[/img]"), { ...said, ...pot }],
  [
    "a BBCode list",
    page("[h1]New[/h1][list][*]Red[/*][*]a[i] is [i]blue[/i][/list]"),
    { summary: "New: Red · a[i] is blue" },
  ],
  [
    "shortcodes",
    page('[vc_row][caption id="a"]A pot[/caption][box]Dip it twice.[/box][gallery ids="1,2"][et_pb_text a=”b'),
    said,
  ],
  ["text for screen readers", page('<p>Dip it twice.<span class="element-invisible">(new tab)</span></p>'), said],
  [
    "a field label",
    page('<div class="field--label-above"><div class="field__label">Body</div>Dip it twice.</div>'),
    said,
  ],
  ["a more link in Swahili", page(`Dip it twice. <a href="${LINK}#more-4">Soma zaidi</a>`), said],
  [
    "a more link through a counter",
    page('<p>Dip it twice.</p><a href="https://c.example/1">続きを読む</a><p>Tags: a</p>'),
    said,
  ],
  ["a more phrase", page("Dip it twice. Czytaj dalej »"), said],
  ["a link escaped twice", page("Dip &lt;a href=&quot;https://a.example&quot;&gt;it&lt;/a&gt; twice."), said],
  ["a lazy srcset", page('<img src="/wait.gif" data-lazy-srcset="/s.jpg 300w,/pot.jpg 1200w, /xl.jpg 5000w">'), pot],
  ["a noscript picture", page('<img src="/img/placeholder.png"><noscript><img src="/pot.jpg"></noscript>'), pot],
  ["a picture element", page('<picture><source srcset="/pot.jpg 2x"><img src="/loading.gif"></picture>'), pot],
  [
    "a thumbnail alone",
    page("", '<media:thumbnail url="https://1.bp.blogspot.com/a/s72-w640-h480-c/p.jpg"/>'),
    { image: "https://1.bp.blogspot.com/a/s1600/p.jpg" },
  ],
  [
    "a thumbnail of the text's picture",
    page('<img src="/pot.jpg">', '<media:thumbnail url="/t.jpg" width="72"/>'),
    pot,
  ],
  [
    "share icons",
    page('<a href="https://www.facebook.com/sharer.php?u=1"><img src="/f.png"></a><img src="/i/linkedin-32.png">'),
    { image: null },
  ],
  [
    "an attachment for a link",
    '<title>Minutes</title><enclosure url="https://kiln.example/m.pdf" type="application/pdf"/>',
    { link: "https://kiln.example/m.pdf" },
  ],
  ["PT in summer", dated("Wed, 15 Jul 2026 09:00:00 PT"), { published: Date.UTC(2026, 6, 15, 16) }],
  ["a zone spelt out", dated("July 15, 2026 9:00 PM Eastern Standard Time"), { published: Date.UTC(2026, 6, 16, 2) }],
  [
    "a summer zone spelt out",
    dated("15 Jul 2026 09:00 (Central European Summer Time)"),
    { published: Date.UTC(2026, 6, 15, 7) },
  ],
  [
    "a city that begins as a month does",
    dated("15 Jul 2026 09:00:00 Europe/Lisbon"),
    { published: Date.UTC(2026, 6, 15, 8) },
  ],
  ["a bare city", dated("2026-07-15 09:00 Tokyo time"), { published: Date.UTC(2026, 6, 15) }],
  ["a credited author", page("", '<media:credit role="author">Mo Reed</media:credit>'), { author: "Mo Reed" }],
  [
    "an adult rating",
    page(
      "",
      '<media:group><media:content url="https://kiln.example/pot.jpg"/><media:rating>adult</media:rating></media:group>',
    ),
    { ...pot, sensitive: true },
  ],
  ["an nsfw category", page('<img src="/pot.jpg">', "<category>NSFW</category>"), { sensitive: true }],
  [
    "a content warning in Finnish",
    page('<p><strong>Sisältövaroitus:</strong> veri</p><hr><img src="/pot.jpg">'),
    { sensitive: true },
  ],
  [
    "comments on another site",
    page("", "<comments>https://links.example/s/1</comments>"),
    { commentsUrl: "https://links.example/s/1" },
  ],
  [
    "comments in the text",
    page('<p>Comments URL: <a href="https://links.example/2">2</a></p>'),
    { commentsUrl: "https://links.example/2" },
  ],
  [
    "the article in the text",
    page(`<a href="https://a.example/1">[link]</a> <a href="${LINK}">[comments]</a>`),
    { articleUrl: "https://a.example/1", commentsUrl: null },
  ],
];
