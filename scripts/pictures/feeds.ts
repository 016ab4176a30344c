// The feeds in the pictures, written for them.
import type { Site, TestEntry } from "../../test/site.ts";

const HOUR = 3_600_000;

/**
 * Write-ahead log pages flowing into a database. The bot ignores image URLs that end in .svg, so it is served as .png.
 */
const DIAGRAM = `<svg xmlns="http://www.w3.org/2000/svg" width="1200" height="380" viewBox="0 0 600 190">
  <path fill="#16324f" d="M0 0h600v190H0z"/>
  ${[0, 1, 2, 3, 4].map((page) => `<rect x="${50 + page * 62}" y="60" width="50" height="70" rx="6" fill="${page < 2 ? "#f6ae2d" : "#5b8fb9"}"/>`).join("")}
  <path fill="none" stroke="#fff" stroke-width="5" stroke-linecap="round" d="M370 95h55m-14-14 14 14-14 14"/>
  <path fill="#5b8fb9" d="M450 58v74a50 16 0 0 0 100 0V58z"/><ellipse cx="500" cy="58" rx="50" ry="16" fill="#b6d4ec"/>
</svg>`;

interface Story {
  feed: string;
  title: string;
  html: string;
  hoursAgo: number;
  tags?: string;
  extra?: string;
}

/** Oldest first. The first story of each feed is already there when the feed is followed. */
export function storiesOn(site: Site): (Story & { entry: Partial<TestEntry> })[] {
  const diagram = site.serve(
    (_, response) => response.writeHead(200, { "content-type": "image/svg+xml" }).end(DIAGRAM),
    "/write-ahead-log.png",
  );
  const stories: Story[] = [
    {
      feed: "Field Notes on Databases",
      title: "The index that was never used",
      html: "<p>A function around a column hides it from its index. Three ways to spot that in a query plan.</p>",
      hoursAgo: 50,
    },
    {
      feed: "The Workbench",
      title: "Sharpening a chisel with what you have",
      html: "<p>A pane of glass and three grades of sandpaper give an edge that pares end grain.</p>",
      hoursAgo: 30,
    },
    {
      feed: "Night Shift Radio",
      title: "Episode 11: Backups that nobody restored",
      html: "<p>A backup is a hope until it has been restored. We time a restore from start to end.</p>",
      hoursAgo: 26,
    },
    {
      feed: "The Workbench",
      title: "A shelf that will not sag",
      html: "<p>Twice the thickness makes a shelf eight times as stiff. A strip glued under the front edge does nearly as well.</p>",
      hoursAgo: 5,
      tags: "weekend",
    },
    {
      feed: "Night Shift Radio",
      title: "Episode 12: The night the clocks went back",
      html: "<p>One hour happened twice, and so did the billing job. What we changed, and why every schedule is now in UTC.</p>",
      hoursAgo: 3,
      tags: "on-call",
      extra: `<enclosure url="${site.origin}/12.mp3" type="audio/mpeg" length="1"/><itunes:duration>38:00</itunes:duration>`,
    },
    {
      feed: "Field Notes on Databases",
      title: "Why readers never wait in a write-ahead log",
      html: `<p>A writer adds pages to the end of a log and leaves the database alone. Each reader remembers where the log ended when it began, so it sees one steady version however much is written meanwhile.</p>
        <p><img src="${diagram}" alt="Pages of a log on their way into a database"></p>
        <h2>The checkpoint</h2>
        <p>Now and then the pages are copied back. That can go only as far as the oldest reader's mark, which is why one forgotten transaction lets the log grow without end.</p>
        <pre><code>pragma journal_mode = wal;\npragma wal_checkpoint(truncate);</code></pre>`,
      hoursAgo: 1,
      tags: "sqlite, performance",
    },
  ];
  return stories.map((story) => {
    const { title, html, hoursAgo, extra } = story;
    return { ...story, entry: { title, html, extra, date: new Date(Date.now() - hoursAgo * HOUR) } };
  });
}
