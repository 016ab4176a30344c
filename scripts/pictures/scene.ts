// Plays one person using the bot, and records the messages that it sends.
import type { Seat, Shown } from "../../test/fakes/chat.ts";
import type { TestFeed } from "../../test/site.ts";
import { until } from "../../test/until.ts";
import type { World } from "../../test/world.ts";
import { storiesOn } from "./feeds.ts";
import type { Icons } from "./icons.ts";

/** The messages as the bot sent them to the platform's API. */
interface Scene {
  posts: unknown[];
  library: unknown;
}

export async function recordScene(world: World, seat: Seat, icons: Icons): Promise<Scene> {
  const feeds = new Map<string, TestFeed>();
  const posts: Shown[] = [];
  for (const { feed: name, title, tags, entry } of storiesOn(world.site)) {
    const feed = feeds.get(name);
    if (!feed) {
      const first = world.site.feed([world.site.entry(entry)], name);
      first.head = icons.get(name);
      feeds.set(name, await world.follow(seat, first));
      continue;
    }
    feed.add(entry);
    const post = await until(`the post “${title}”`, () => seat.posts().find(({ text }) => text.includes(title)));
    posts.push(post);
    if (tags) await seat.submit(await seat.click(post, /Tag/), { tags });
  }
  return { posts: posts.slice(-2).map(({ raw }) => raw), library: (await seat.command("readlater")).raw };
}
