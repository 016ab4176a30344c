// The scenes that test/releases/full/library.ts goes on with.
import type { RequestListener } from "node:http";
import type { Shown } from "../../test/fakes/chat.ts";
import { ARTICLE } from "../../test/releases/frozen.ts";
import { rss } from "../../test/site.ts";
import { Actor, type Scene, untilRow } from "./actor.ts";

const posts: Scene = async (stage) => {
  const actor = new Actor(stage, "posts");
  const { seat } = actor;
  const feed = await actor.follow();
  await actor.publish(
    feed,
    "Rolled up",
    "Rolled too",
    ...Array.from({ length: 7 }, (_, n) => `Filler ${n}`),
    "Reacted",
    "Unsaved",
    "Untagged",
  );
  const [list, post] = [await actor.posted("Rolled up"), await actor.posted("Unsaved")];
  actor.keep(list, "Rolled too");
  for (const label of ["Save", "Tag", "More"]) actor.keep(post, label);
  actor.keepForm(await seat.click(await actor.posted("Untagged"), /Tag/), "Tag");
  await seat.react(await actor.posted("Reacted"));
  await untilRow(stage.world, `select mark from reactions where mark like '%:${seat.account.id}:%'`);
  await seat.react(list);

  const more = (): Promise<Shown> => seat.click(post, "More");
  actor.keep(await more(), "Share");
  actor.keepForm(await seat.click(await more(), "Share"), "Share");
  await seat.submit(await seat.click(await more(), "Share"), { channel: seat.channel.id, note: "Worth a look" });
  await actor.posted("Worth a look");
};

const saves: Scene = async (stage) => {
  const actor = new Actor(stage, "saves");
  const { seat } = actor;
  await actor.publish(await actor.follow(), "Kept", "Finished", "Removed", "Doomed");
  const save = async (title: string, tags: string): Promise<Shown> =>
    seat.submit(await seat.click(await actor.posted(title), /Tag/), { tags });
  const more = async (title: string): Promise<Shown> => seat.click(await actor.posted(title), "More");
  actor.keep(await save("Kept", "c#, été, old, needless"), "Read");
  actor.keep(await more("Kept"), "Mark as read");
  await save("Finished", "done");
  await seat.click(await more("Finished"), "Mark as read");
  actor.keep(await more("Finished"), "Mark as unread");
  actor.keep(await seat.click(await save("Removed", "returned"), "Remove"), "Undo");
  actor.keep(await save("Doomed", "doomed"), "Remove");

  const library = (): Promise<Shown> => seat.command("readlater");
  for (const label of ["été", "Search", "Manage"]) actor.keep(await library(), label);
  actor.keepForm(await seat.click(await library(), "Search"), "Search");
  const manage = async (tag: string): Promise<Shown> => seat.click(await seat.command("readlater", { tag }), "Manage");
  const managing = await manage("old");
  for (const label of ["Rename tag", "JSON", "Markdown", "Bookmarks"]) actor.keep(managing, label);
  actor.keepForm(await seat.click(managing, "Rename tag"), "Rename tag");
  actor.keep(await manage("needless"), "Delete tag");
  actor.keep(await seat.click(await manage("needless"), "Delete tag"), "Delete tag", "Confirm deletion");
  await seat.command("feedkeep download", { format: "json" });
};

const pages: Scene = async (stage) => {
  const actor = new Actor(stage, "pages");
  const { seat } = actor;
  const feed = await actor.follow();
  const sites: Record<string, RequestListener> = {
    Readable: (_, response) =>
      response.setHeader("content-type", "text/html").end(`<title>Page</title><article>${ARTICLE}</article>`),
    Unreadable: (_, response) => response.setHeader("content-type", "application/pdf").end("%PDF"),
    Failing: (_, response) => response.writeHead(500).end(),
  };
  for (const [title, site] of Object.entries(sites)) {
    actor.add(feed, title, { link: stage.articles.serve(site), html: "<p>A teaser…</p>" });
  }
  for (const title of Object.keys(sites)) {
    const more = await seat.click(await actor.posted(title), "More");
    actor.keep(more, "Read here", title);
    await seat.click(more, "Read here");
  }

  const link = stage.world.site.serve((_, response) => response.writeHead(500).end());
  actor.notes.unfetched = new URL(link).pathname;
  await seat.shortcut("Save for later", link);
  await untilRow(stage.world, `select id from saves where link = '${link}' and fetches = 1`);
};

/** Has all that an export or a download can show. */
const files: Scene = async (stage) => {
  const actor = new Actor(stage, "files");
  const feed = actor.feed();
  const site = `<channel><link>${stage.articles.origin}</link>`;
  feed.override = (_, response) => response.end(rss(feed.title, feed.entries).replace("<channel>", site));
  await actor.follow({}, feed);
  await actor.seat.submit(await actor.seat.click(await actor.posted("First"), /Tag/), { tags: "locks" });
};

export const libraryScenes = [posts, saves, pages, files];
