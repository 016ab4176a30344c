import { describe, expect, it } from "vitest";
import { until } from "../until.ts";
import { PLATFORMS, posted, useWorld } from "../world.ts";

const world = useWorld();
const NOTES = `<h2>Changes</h2><ol><li>One <del>old</del><ul><li>Inner <code>a*b</code></li></ul></li>
  <li><a href="https://kiln.example/2">Two 🚀</a></li></ol><blockquote>Quoted</blockquote><pre class="language-sh">ls *</pre>`;
const HOSTILE = "**x** @everyone <!channel> <@&1> [a](b)";

describe.concurrent.each(PLATFORMS)("on %s", (platform) => {
  async function follow(options: Record<string, string>) {
    const seat = world[platform].seat();
    return { seat, feed: await world.follow(seat, undefined, options) };
  }

  it("style:full uses the platform's formatting, and the feed's own marks stay text", async () => {
    const { seat, feed } = await follow({ style: "full" });
    const post = await posted(seat, feed.add({ html: `${NOTES}<p>${HOSTILE.replaceAll("<", "&lt;")}</p>` }));
    if (platform === "discord")
      expect(post.raw.embeds[0].description).toContain(
        "### Changes\n1. One ~~old~~\n   - Inner `a*b`\n2. [Two 🚀](<https://kiln.example/2>)\n> Quoted\n```sh\nls *\n```",
      );
    else
      for (const part of ['"indent":1', '"offset":1', '"strike":true', "rich_text_quote", "rich_text_preformatted"])
        expect(JSON.stringify(post.raw)).toContain(part);
    expect(post.text).toContain("**x**");
    expect(post.text).not.toContain("Read the rest");
    expect(post.pings).toEqual([]);
  });

  it("ends a long text after a paragraph, with a link to the rest", async () => {
    const { seat, feed } = await follow({ style: "full" });
    const entry = feed.add({ html: `<p>${"Some *words* here. ".repeat(12)}The end.</p>`.repeat(900) });
    expect((await posted(seat, entry)).text).toMatch(new RegExp(`The end\\.\\s+Read the rest \\(${entry.link}\\)`));
  });

  it("edits only a full post for a correction below the summary, and nothing for a counter or a stamp", async () => {
    const { seat, feed } = await follow({ style: "full" });
    const other = world[platform].seat();
    await world.follow(other, feed);
    const body = (day: string, count: number) =>
      `<p>${"The kiln is cold. ".repeat(30)}</p><p>Back on ${day}.</p><p>${count} comments. Generated at 10:0${count}</p>`;
    const entry = feed.add({ html: body("Monday", 1) });
    await Promise.all([posted(seat, entry), posted(other, entry)]);
    entry.html = body("Monday", 2);
    await feed.checked();
    entry.html = body("Friday", 3);
    const edited = await until("the edit", () => seat.posts().find(({ text }) => text.includes("Friday")));
    expect([edited.edits, (await posted(other, entry)).edits]).toEqual([1, 0]);
  });

  it("fills a template, leaves out its empty lines, and lets nothing in it ping", async () => {
    const template = "**{title}** @everyone\\nby {author}\\n> {date}\\n[More]({link})\\n{text}";
    const { seat, feed } = await follow({ template });
    const entry = feed.add({ title: HOSTILE });
    const post = await posted(seat, entry);
    expect(post.text.replaceAll("\u200B", "")).toContain(`${HOSTILE} @everyone`);
    expect(post.text).toContain(`More (${entry.link})`);
    expect(post.text).not.toMatch(new RegExp(`by |${feed.title}`));
    expect(JSON.stringify(post.raw)).toMatch(platform === "discord" ? /> <t:\d+:f>/ : /"type":"date"/);
    expect(post.pings).toEqual([]);
  });

  it("refuses a wrong placeholder with the list of right ones", async () => {
    const answer = await world[platform].seat().command("follow", { url: world.site.feed().url, template: "{body}" });
    expect(answer.text).toMatch(/no placeholder \{body\}.*\{text\}, \{date\}, \{categories\}/);
  });
});
