import type { startMailServer } from "../../test/adapters/mail/server.ts";
import type { Seat, SeatOptions, SendFault, Shown } from "../../test/fakes/chat.ts";
import type { FakeProvider } from "../../test/fakes/provider.ts";
import { ARTICLE, type FrozenControl, type FrozenSeat } from "../../test/releases/frozen.ts";
import { sql } from "../../test/releases/sql.ts";
import { rss, type Site, type TestEntry, type TestFeed } from "../../test/site.ts";
import { until } from "../../test/until.ts";
import { posted, type World } from "../../test/world.ts";

/** One platform's part in a freeze. */
export interface Stage {
  world: World;
  platform: "discord" | "slack";
  mail: Awaited<ReturnType<typeof startMailServer>>;
  /** Where entries link to. It has a host of its own, which the tests do not let the bot fetch from. */
  articles: Site;
  provider: FakeProvider;
  actors: Map<string, Actor>;
}

/** A scene may give a last step, for a state that lasts only seconds. The bot stops right after those. */
export type Scene = (stage: Stage) => Promise<(() => Promise<unknown>) | undefined>;

interface Component {
  custom_id?: string;
  action_id?: string;
  label?: string;
  text?: { text?: string };
  value?: string;
  options?: Component[];
}

/** A person in a channel of their own, who keeps what the tests will use again. */
export class Actor {
  readonly seat: Seat;
  readonly notes: FrozenSeat["notes"] = {};
  readonly #stage: Stage;
  readonly #announcement: boolean;
  readonly #controls: FrozenSeat["controls"] = {};
  readonly #forms: FrozenSeat["forms"] = {};
  readonly #feeds = new Map<string, TestFeed>();
  readonly #pages: FrozenSeat["feeds"] = {};

  constructor(
    stage: Stage,
    name: string,
    { announcement = false, ...options }: SeatOptions & { announcement?: boolean } = {},
  ) {
    const { world, platform, actors } = stage;
    this.#stage = stage;
    this.#announcement = announcement && platform === "discord";
    this.seat = world[platform].seat(
      this.#announcement ? { channel: world.discord.addAnnouncementChannel() } : options,
    );
    actors.set(name, this);
  }

  /** Serves a feed with an entry for each title, oldest first. */
  feed(name = "Journal", titles = ["First"]): TestFeed {
    const feed = this.#stage.world.site.feed([], name);
    for (const title of titles) this.add(feed, title);
    this.#feeds.set(name, feed);
    return feed;
  }

  /** Serves a web page, and gives its address. */
  page(name: string, document: string): string {
    const url = this.#stage.world.site.serve((_, response) => response.end(document));
    this.#pages[name] = { path: new URL(url).pathname, document };
    return url;
  }

  add(feed: TestFeed, title: string, fields: Partial<TestEntry> = {}): TestEntry {
    const { link } = this.#stage.articles.entry();
    return feed.add({ title, link, html: ARTICLE, date: new Date(), ...fields });
  }

  follow(options: Record<string, string> = {}, feed = this.feed()): Promise<TestFeed> {
    return this.#stage.world.follow(this.seat, feed, options);
  }

  posted(title: string): Promise<Shown> {
    return posted(this.seat, { word: title });
  }

  /** Presses a button on the panel of a follow. */
  async onPanel(label: string, feed = "Journal"): Promise<Shown> {
    return this.seat.click(await this.seat.command("following", { feed }), label);
  }

  /** Adds entries, and has the bot read them at once. */
  async publish(feed: TestFeed, ...titles: string[]): Promise<void> {
    for (const title of titles) this.add(feed, title);
    await this.onPanel("Check now", feed.url);
  }

  /** Every send to the channel from now on meets this fault. */
  failSends(fault: SendFault): void {
    this.#stage.world[this.#stage.platform].failSends(this.seat.channel, ...Array<SendFault>(1000).fill(fault));
  }

  /** Loses the send that `cause` leads to. Use it in a last step: after several lost sends the bot simplifies a message. */
  async loseSend(cause: () => unknown): Promise<void> {
    this.failSends("500");
    await cause();
    await this.untilPost("kind = 'auto' and state = 'sending'");
  }

  /** Waits for a row of `posts` in this channel that meets an SQL condition. */
  untilPost(condition: string): Promise<{ id: number; outgoing: string }> {
    const channel = `select id from channels where ref = '${this.seat.channel.id}'`;
    const query = `select id, outgoing from posts where "channelId" = (${channel}) and ${condition}`;
    return untilRow(this.#stage.world, query);
  }

  /** Keeps the button or menu choice whose label has this text. */
  keep(on: Shown, label: string, name = label): void {
    const found: FrozenControl[] = [];
    const labelled = (part: Component): boolean => (part.label ?? part.text?.text ?? "").includes(label);
    JSON.stringify(on.raw, (_, part: Component | null) => {
      const id = part?.custom_id ?? part?.action_id;
      const chosen = part?.options?.find(labelled);
      if (part && id && (chosen || labelled(part))) found.push({ id, value: chosen?.value });
      return part;
    });
    if (!found[0]) throw new Error(`There is no “${label}” under: ${on.text}`);
    this.#controls[name] = found[0];
  }

  keepForm(shown: Shown, name: string): void {
    if (!shown.form) throw new Error(`The answer is not the form “${name}”, but: ${shown.text}`);
    this.#forms[name] = shown.raw;
  }

  snapshot(): FrozenSeat {
    const { account, channel } = this.seat;
    const feeds = [...this.#feeds].map(([name, { url, title, entries, head }]) => [
      name,
      { path: new URL(url).pathname, document: rss(title, entries, head) },
    ]);
    return {
      account,
      channel,
      announcement: this.#announcement,
      posts: this.seat.posts().map(({ id, raw }) => ({ id, raw })),
      controls: this.#controls,
      forms: this.#forms,
      notes: this.notes,
      feeds: { ...Object.fromEntries(feeds), ...this.#pages },
    };
  }
}

export function untilRow<Row>(world: World, query: string): Promise<NonNullable<Row>> {
  return until(query, async () => (await sql<Row>(world.env.DATABASE_URL ?? "", query))[0]);
}
