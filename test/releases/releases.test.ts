// The small databases of 0.1.0, which may never be changed. They are opened at today's date, however far on that is.
import { describe, expect, it } from "vitest";
import type { Account, ChannelRef } from "../../src/chat/refs.ts";
import { noPostgres } from "../postgres/databases.ts";
import { rss } from "../site.ts";
import { posted, startWorld, type World } from "../world.ts";
import type { FrozenControl } from "./frozen.ts";
import { declaredNames } from "./names.ts";
import { ENGINES, readRecord, restoreDatabase } from "./restore.ts";
import { sql } from "./sql.ts";

interface FrozenChannel {
  channel: ChannelRef;
  account: Account;
  feed: { url: string; document: string };
  /** The titles of a post that was saved and tagged, of one that was not, of one in a list, and of one still waiting. */
  titles: { saved: string; posted: string; listed: string; waiting: string };
  /** Save, Tag and More under the post that was not saved. */
  buttons: FrozenControl[];
  menu: FrozenControl;
  /** From private answers, which people also keep open. */
  others: FrozenControl[];
}

const NAME = "Kept feed";
const TAGS = ["c#", "été"];
const EXCLUDED = "sponsored";

/** The answer to each of `others`, by its id. Those that take something away come last. */
function answers({ saved, posted }: FrozenChannel["titles"]): [id: RegExp, answer: object][] {
  const text = (pattern: string) => ({ text: expect.stringMatching(new RegExp(pattern, "s")) });
  const form = (fields: object) => ({ form: expect.objectContaining(fields) });
  const file = (name: string) => ({ file: { name, content: expect.stringContaining(saved) } });
  return [
    [/^following:/, text(`Following .*${NAME}`)],
    [/^follow-edit:/, text(`${NAME}.*Filters: never “${EXCLUDED}”`)],
    [/^follow-form:\d+:0:/, form({ exclude: EXCLUDED })],
    [/^follow-form:\d+:1:/, form({ name: NAME, style: "card" })],
    [/^follow-form:\d+:2:/, form({ digest: "", thread: "no" })],
    [/^follow-check:/, text(`Checked ${NAME}`)],
    [/^follow-test:/, text("The latest entry is on its way")],
    [/^read:s/, text(`${saved}.*Marmalade`)],
    [/^read:\d/, text(`${posted}.*${NAME}`)],
    [/^tag:s/, form({ tags: TAGS.join(", ") })],
    [/^more:s/, { ...text(saved), buttons: expect.arrayContaining(["Read here", "Remove"]) }],
    [/^share:/, form({ channel: "", person: "", note: "" })],
    [/^library:tag:/, text(`1 save tagged .*${saved}`)],
    [/^library:back:/, text("3 saves")],
    [/^search:/, form({ search: "" })],
    [/^manage::/, text("Manage your library")],
    [/^manage:tag:/, text("The tag .* is on 1 save")],
    [/^download:json/, file("feedkeep-saves.json")],
    [/^download:markdown/, file("feedkeep-saves.md")],
    [/^download:bookmarks/, file("feedkeep-saves.html")],
    [/^follow-pause:/, text(`Paused ${NAME}`)],
    [/^remove:/, text(`Removed ${saved}`)],
    [/^unfollow:/, text(`Unfollowed ${NAME}`)],
  ];
}

function stage(world: World, frozen: FrozenChannel) {
  const [excluded, fresh] = [world.site.entry({ title: EXCLUDED }), world.site.entry()];
  const added = rss("", [fresh, excluded]).match(/<item>.*<\/item>/s)![0];
  // The space changes each item's bytes, so that only its stored identity can tell that it is known.
  const document = frozen.feed.document.replaceAll("</item>", " </item>").replace("<item>", `${added}<item>`);
  const url = world.site.serve((_, response) => response.end(document));
  const seat = world[frozen.channel.platform as "discord" | "slack"].restoreSeat({ ...frozen, posts: [] });
  return { frozen, fresh, url, seat };
}

async function verify({ frozen: { titles, buttons, menu, others }, fresh, seat }: ReturnType<typeof stage>) {
  await posted(seat, fresh);
  const posts = seat.posts().map(({ text }) => text);
  expect(posts).toEqual([expect.stringContaining(titles.waiting), expect.stringContaining(fresh.word)]);
  expect(posts[1]).toContain(NAME);

  const found = (await seat.command("readlater", { search: "marmal", tag: TAGS[0]! })).text;
  for (const part of [titles.saved, ...TAGS]) expect(found).toContain(part);
  const [save, tag, more] = buttons;
  expect((await seat.press(tag!.id)).form).toEqual({ tags: "" });
  expect((await seat.press(more!.id)).text).toContain(titles.posted);
  await seat.press(save!.id);
  await seat.press(menu.id, menu.value);
  const library = (await seat.command("readlater")).text;
  for (const title of [titles.saved, titles.posted, titles.listed]) expect(library).toContain(title);

  const unpressed = new Map(others.map(({ id, value }) => [id, value]));
  for (const [pattern, answer] of answers(titles)) {
    for (const [id, value] of [...unpressed].filter(([id]) => pattern.test(id))) {
      expect(await seat.press(id, value), id).toMatchObject(answer);
      unpressed.delete(id);
    }
  }
  expect([...unpressed.keys()]).toEqual([]);
}

describe.concurrent("what release 0.1.0 left", () => {
  it.for(ENGINES)("opens whole on %s, and each button gives its own answer", async (engine, context) => {
    context.skip(engine === "postgres" && noPostgres);
    const { channels, names } = readRecord<{ channels: FrozenChannel[]; names: string[] }>("0.1.0", engine);
    const present = declaredNames();
    expect(names.filter((name) => !present.includes(name))).toEqual([]);

    const world = await startWorld();
    context.onTestFinished(() => world.close());
    let staged: ReturnType<typeof stage>[] = [];
    await world.restart(async () => {
      staged = channels.map((frozen) => stage(world, frozen));
      const DATABASE_URL = await restoreDatabase("0.1.0", engine, world.folder);
      // The site has another port on each run, and today may be before the day of the freeze.
      for (const { frozen, url } of staged) {
        await sql(DATABASE_URL, `update feeds set url = '${url}', "nextCheckAt" = 0 where url = '${frozen.feed.url}'`);
      }
      await sql(DATABASE_URL, 'update channels set "readyAt" = 0, "lastMessageId" = null');
      return { DATABASE_URL };
    });
    await Promise.all(staged.map(verify));
  });
});
