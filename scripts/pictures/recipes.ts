// The posts in the picture of docs/recipes.md. Each template and option here stands on that page too.
import type { Seat } from "../../test/fakes/chat.ts";
import type { Site, TestEntry } from "../../test/site.ts";
import { until } from "../../test/until.ts";
import type { World } from "../../test/world.ts";

const RELEASE = `<p>This release makes restores faster and drops an old flag.</p>
  <h2>New</h2>
  <ul>
    <li><code>restore</code> reads chunks in parallel (<a href="https://code.example/412">#412</a>)
      <ul><li>Four at a time by default</li><li>Set <code>--jobs</code> for more</li></ul></li>
    <li>Snapshots can have <strong>labels</strong></li>
  </ul>
  <h2>Upgrading</h2>
  <ol><li>Replace <del>--fast</del> with <code>--jobs</code></li><li>Rebuild the index:</li></ol>
  <pre><code class="language-sh">burrow index --rebuild</code></pre>
  <blockquote>Older snapshots open as before.</blockquote>`;

const INCIDENT = `<p><small>09:40 UTC</small><br><strong>Monitoring</strong> - A fix is in place, and the queue is draining.</p>
  <p><small>09:05 UTC</small><br><strong>Investigating</strong> - Uploads in the EU region are slow.</p>`;

const HILLS = `<svg xmlns="http://www.w3.org/2000/svg" width="1200" height="400" viewBox="0 0 600 200">
  <path fill="#f7d9a8" d="M0 0h600v200H0z"/><circle cx="430" cy="85" r="36" fill="#f2994a"/>
  <path fill="#7fa08a" d="M0 140 130 70l140 80 120-40 210 50v40H0z"/><path fill="#3f6655" d="M0 180l200-50 190 45 210-35v60H0z"/>
</svg>`;

function recipesOn(site: Site): { feed: string; options: Record<string, string>; entry: Partial<TestEntry> }[] {
  const photo = site.serve((_, response) => response.writeHead(200, { "content-type": "image/svg+xml" }).end(HILLS));
  return [
    {
      feed: "Burrow releases",
      options: { style: "full", buttons: "no" },
      entry: { title: "Burrow 2.4", html: RELEASE },
    },
    {
      feed: "Harbour status",
      options: { template: "## [{title}]({link})\\n{text}\\n*{feed}, {date}*", color: "red", buttons: "no" },
      entry: { title: "Slow uploads", html: INCIDENT },
    },
    {
      feed: "Morning walks",
      options: { template: "**[{title}]({link})**\\nby {author}", color: "green", buttons: "no" },
      entry: {
        title: "First light over the ridge",
        html: `<img src="${photo}" width="1200" height="400" alt="The sun above green hills">`,
      },
    },
  ];
}

/** The payload of each recipe's post. */
export async function recordRecipes(world: World, seat: Seat): Promise<unknown[]> {
  const posts: unknown[] = [];
  for (const { feed: name, options, entry } of recipesOn(world.site)) {
    const feed = await world.follow(seat, world.site.feed(undefined, name), options);
    const title = feed.add({ ...entry, date: new Date() }).title ?? "";
    posts.push((await until(`the post “${title}”`, () => seat.posts().find(({ text }) => text.includes(title)))).raw);
  }
  return posts;
}
