// The scenes that test/releases/full/feeds.ts goes on with.
import { trimFeed } from "../../src/feeds/storage/trim.ts";
import { startFakeHub } from "../../test/fakes/hub.ts";
import { entriesOf, listOf } from "../../test/web-page.ts";
import { Actor, type Scene, untilRow } from "./actor.ts";

const pages: Scene = async (stage) => {
  const actor = new Actor(stage, "followed page");
  const page = (name: string): string => {
    const lists = listOf(entriesOf(stage.world.site, 6)) + listOf(entriesOf(stage.world.site, 5), "jobs", "Jobs");
    return actor.page(
      name,
      `<!doctype html><html><head><title>${name}</title></head><body><main>${lists}</main></body></html>`,
    );
  };
  await actor.seat.command("follow", { url: page("Newsroom"), page: "#news" });
  await actor.posted("A story on");
  actor.keep(await actor.seat.command("follow", { url: page("Offered"), name: "Accepted" }), "Follow this page");
};

const moved: Scene = async (stage) => {
  const actor = new Actor(stage, "moved");
  const former = await actor.follow({}, actor.feed("Former"));
  const feed = Object.assign(actor.feed("Journal", []), { entries: former.entries });
  former.override = (_, response) => response.writeHead(301, { location: feed.url }).end();
  actor.notes.formerPath = new URL(former.url).pathname;
  await untilRow(stage.world, `select 1 from "formerFeeds" join feeds on id = "feedId" where url = '${former.url}'`);
};

/** A real storage limit is a megabyte at least, so the trimming is done here, with a limit that suits a small file. */
const trimmed: Scene = async (stage) => {
  const actor = new Actor(stage, "trimmed");
  const feed = actor.feed("Journal", []);
  for (let n = 0; n < 205; n++) feed.add({ html: null });
  await actor.follow({}, feed);
  const { id } = await untilRow<{ id: number }>(stage.world, `select id from feeds where url = '${feed.url}'`);
  await trimFeed(stage.world.bot.core.store, Number(id), { bytes: 1, of: "feed" }, Date.now());
  actor.notes.feedId = String(id);
};

const pushed: Scene = async (stage) => {
  const actor = new Actor(stage, "pushed");
  const [hub, feed] = [startFakeHub(stage.articles), actor.feed()];
  const topic = `https://${stage.platform}.example/feed`;
  feed.head = hub.feed(topic).head;
  await actor.follow({}, feed);
  const subscription = await hub.subscribed(topic);
  Object.assign(actor.notes, { ...subscription, callback: new URL(subscription.callback).pathname });
  // The feed does not list what is pushed, so the subscription awaits it.
  const item = "<item><guid>Awaited</guid><title>Awaited</title></item>";
  await hub.send(subscription, `<rss version="2.0"><channel>${item}</channel></rss>`);
};

export const feedScenes = [pages, moved, trimmed, pushed];
