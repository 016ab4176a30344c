// One channel of the soak: its feed, what was published in it, and what the channel shows of that.
import type { FollowOptions } from "../../src/options/options.ts";
import type { FakeChat, SendFault } from "../../test/fakes/chat.ts";
import type { Site } from "../../test/site.ts";

export const WAYS = {
  "no options": {},
  "`sender:feed`": { sender: "feed" },
  "`style:full`": { style: "full" },
  "`template:`, `color:`": { template: "**{title}**\n{summary}\n{link}", color: "#336699" },
  "`image:page`": { image: "page" },
  "`updates:post`": { updates: "post" },
  "`sender:feed`, `style:full`, `updates:post`": { sender: "feed", style: "full", updates: "post" },
} satisfies Record<string, FollowOptions>;
export type Way = keyof typeof WAYS;

const FAULTS: SendFault[] = ["rate-limit", "500", "stored-500", "stored-reset", "stored-close", "stored-hang"];
const FAULT_CHANCE = 0.02;
/** Minutes' worth, so that no entry leaves the feed while the bot is down. */
const FEED_LENGTH = 100;
/** Fewer than the updates that a follow may post in an hour. */
const MAX_CHANGES = 15;
const CHANGE_CHANCE = 0.05;

export interface Tally {
  way: Way;
  platform: FakeChat["name"];
  posts: number;
  messages: number;
  faults: number;
  lost: number;
  repeated: number;
  outOfOrder: number;
}

export function createChannel(chat: FakeChat, site: Site, way: Way, random: () => number) {
  const options: FollowOptions = WAYS[way];
  const seat = chat.seat();
  const feed = site.feed([]);
  const page = site.serve((_, response) => {
    response.writeHead(200, { "content-type": "text/html" });
    response.end('<head><meta property="og:image" content="https://pictures.example/page.png"></head>');
  });
  const [words, changes] = [[] as string[], [] as string[]];
  let faults = 0;

  const isUpdate = (text: string): boolean => text.includes("Updated:");
  function shown(pattern: RegExp, inUpdates: boolean): string[] {
    const texts = seat.posts().map(({ text }) => text);
    return texts.filter((text) => isUpdate(text) === inUpdates).flatMap((text) => [...new Set(text.match(pattern))]);
  }

  /** Only an entry that is already in the channel gets an update. */
  function changeLastPosted(): void {
    const last = shown(/word\d+z/g, false).at(-1);
    const entry = feed.entries.slice(0, FEED_LENGTH / 2).find(({ word }) => word === last);
    if (!entry || entry.html?.includes("change")) return;
    // In letters, because a sentence that differs from others only by a number is taken for a counter.
    const change = `change${String.fromCharCode(97 + changes.length)}z`;
    changes.push(change);
    entry.html += `<p>The cause was found in ${change}, and service is restored.</p>`;
  }

  return {
    seat,
    feed,
    options,
    platform: chat.name,
    publish(): void {
      const link = options.image ? { link: `${page}?entry=${words.length}` } : {};
      words.push(feed.add({ date: new Date(), ...link }).word);
      feed.entries.length = Math.min(feed.entries.length, FEED_LENGTH);
      if (options.updates && changes.length < MAX_CHANGES && random() < CHANGE_CHANCE) changeLastPosted();
      if (random() > FAULT_CHANCE) return;
      chat.failSends(seat.channel, FAULTS[Math.floor(random() * FAULTS.length)] ?? "500");
      faults++;
    },
    tally(): Tally {
      const entries = shown(/word\d+z/g, false);
      const all = [...entries, ...shown(/change[a-z]z/g, true)];
      const distinct = new Set(all);
      const positions = entries.map((word) => words.indexOf(word));
      return {
        way,
        platform: chat.name,
        posts: words.length + changes.length,
        messages: seat.posts().length,
        faults,
        lost: [...words, ...changes].filter((word) => !distinct.has(word)).length,
        repeated: all.length - distinct.size,
        outOfOrder: positions.filter((position, i) => position < (positions[i - 1] ?? -1)).length,
      };
    },
  };
}
