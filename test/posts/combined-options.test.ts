import { describe, expect, it } from "vitest";
import type { Seat } from "../fakes/chat.ts";
import { until } from "../until.ts";
import { posted, postsWith, useWorld } from "../world.ts";

const world = useWorld({ MAX_FETCHES_PER_MINUTE: "1000" });

const KEY = "s3cr3t0123456789abcdef";
const HOSTILE = `@everyone &lt;!channel&gt; &lt;@&amp;1&gt; **bold** [x](https://a.example) https://a.example/?token=${KEY}`;
const BODY = `<h2>${HOSTILE}</h2><pre>\`\`\` ${KEY}</pre>${`<ul><li>*_~ ${HOSTILE}</li></ul>`.repeat(150)}`;

const LOOKS: Record<string, Record<string, string>> = {
  "style:full": { style: "full" },
  "a template": { template: "**{title}** {categories} {author} {text}", buttons: "no" },
};
const PLACES = ["discord forum", "discord thread", "discord DM", "slack channel", "slack DM"];

function seatsIn(place: string): { platform: "discord" | "slack"; admin: Seat; there: Seat } {
  const platform = place.startsWith("discord") ? "discord" : "slack";
  const admin = world[platform].seat(place.endsWith("DM") ? { channel: "direct" } : {});
  if (place.endsWith("forum"))
    return { platform, admin, there: world.discord.seat({ channel: world.discord.addForum() }) };
  if (!place.endsWith("thread")) return { platform, admin, there: admin };
  const there = world.discord.seat({ channel: world.discord.addThread(admin.channel) });
  return { platform, admin: there, there };
}

describe.concurrent.each(PLACES)("in a %s, under the feed's name", (place) => {
  it.each(Object.keys(LOOKS))("posts a hostile entry with %s once, edits it, and announces a change", async (look) => {
    const { platform, admin, there } = seatsIn(place);
    const feed = world.site.feed();
    const follow = { url: `${feed.url}?token=${KEY}`, ...(admin !== there && { channel: `<#${there.channel.id}>` }) };
    await admin.command("follow", { ...follow, ...LOOKS[look], sender: "feed" });
    await posted(there, feed.entries[0]!);

    world[platform].failSends(there.channel, "stored-500");
    const entry = feed.add({ html: BODY, extra: `<category>${HOSTILE}</category><category>${KEY}</category>` });
    const { sender } = await posted(there, entry);
    entry.title += " corrected";
    await until("the edit", () => postsWith(there, entry)[0]!.text.includes("corrected"));

    await admin.command("follow", { ...follow, updates: "post" });
    world[platform].failSends(there.channel, "stored-500");
    entry.html += `<p>It is over ${HOSTILE}</p>`;
    await posted(there, { word: "It is over" });
    await posted(there, feed.add());

    const posts = postsWith(there, entry);
    expect(posts.map(({ pings }) => pings)).toEqual([[], []]);
    expect(posts[0]!.text).toContain("**bold**");
    expect(JSON.stringify(posts.map(({ raw }) => raw))).not.toContain(KEY);
    if (place !== "discord DM") expect([sender?.name, posts[1]!.sender?.name]).toEqual([feed.title, feed.title]);
  });
});
