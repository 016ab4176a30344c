// The scenes that test/releases/full/follows.ts goes on with.
import { startSite } from "../../test/site.ts";
import { Actor, type Scene, type Stage, untilRow } from "./actor.ts";

const WEEKLY = "weekly mon 09:00 Europe/Paris";

function everyOption({ world, platform }: Stage, actor: Actor, role: string): Record<string, string> {
  const { id, typed } = world[platform].addRole(role);
  actor.notes.role = id;
  return {
    name: "Kept feed",
    include: "rust, author=ann",
    exclude: "sponsored",
    shorts: "no",
    mention: typed,
    "mention-for": "security",
    style: "compact",
    text: "Hot: {title}",
    buttons: "no",
    thread: "yes",
    ...(platform === "discord" && { publish: "yes" }),
  };
}

const options: Scene = async (stage) => {
  const actor = new Actor(stage, "options", { announcement: true });
  await actor.follow(everyOption(stage, actor, "news"));
};

const digest: Scene = async (stage) => {
  const actor = new Actor(stage, "digest", { announcement: true });
  const feed = await actor.follow({ ...everyOption(stage, actor, "readers"), digest: WEEKLY });
  await actor.publish(feed, "Rust gathered", "Rust security gathered");
  const panel = await actor.seat.command("following", { feed: feed.url });
  for (const section of ["Filters", "Look", "Delivery"]) actor.keep(panel, section);
};

const panel: Scene = async (stage) => {
  const actor = new Actor(stage, "panel");
  const { seat } = actor;
  await actor.follow();
  const list = await seat.command("following");
  for (const label of ["Edit", "Pause"]) actor.keep(list, label);
  const shown = await seat.click(list, "Edit");
  for (const label of ["Check now", "Post the latest", "Unfollow", "All feeds"]) actor.keep(shown, label);
  for (const section of ["Filters", "Look", "Delivery"]) actor.keepForm(await actor.onPanel(section), section);
  actor.keep(await seat.submit(await actor.onPanel("Delivery"), { digest: "now and then" }), "Correct it");
};

const paused: Scene = async (stage) => {
  const actor = new Actor(stage, "paused");
  const feed = await actor.follow({ digest: WEEKLY });
  await actor.publish(feed, "Held back");
  actor.keep(await actor.onPanel("Pause"), "Resume");
  await actor.seat.command("follow", { url: feed.url, digest: "off" });
};

const unfollowed: Scene = async (stage) => {
  const actor = new Actor(stage, "unfollowed");
  const feed = await actor.follow({ name: "Brought back", digest: WEEKLY });
  await actor.publish(feed, "Waited through Undo");
  actor.keep(await actor.seat.command("unfollow", { feed: feed.url }), "Undo");
};

const menus: Scene = async (stage) => {
  const actor = new Actor(stage, "menus");
  await actor.follow();
  actor.keep(await actor.seat.command("unfollow"), "Journal", "Unfollow Journal");
  const links = ["Essays", "Podcast"].map(
    (title) =>
      `<link rel="alternate" type="application/rss+xml" title="${title}" href="${actor.feed(title, [`First of ${title}`]).url}">`,
  );
  const url = stage.world.site.serve((_, response) =>
    response.setHeader("content-type", "text/html").end(`<!doctype html><html><head>${links.join("")}</head></html>`),
  );
  actor.keep(await actor.seat.command("follow", { url, name: "Chosen" }), "Podcast", "Follow Podcast");
};

const imported: Scene = async (stage) => {
  const actor = new Actor(stage, "imported");
  const feed = Object.assign(actor.feed("Untitled"), { title: "" });
  const content = `<opml version="2.0"><body><outline text="Label from the file" xmlUrl="${feed.url}"/></body></opml>`;
  await actor.seat.command("feedkeep import", { file: { name: "feeds.opml", content } });
  await feed.checked();
  actor.keepForm(await actor.seat.command("feedkeep import"), "Import");
};

const lost: Scene = async (stage) => {
  const { world, platform } = stage;
  const actor = new Actor(stage, "lost");
  const doomed = world[platform].seat({ account: actor.seat.account });
  await world.follow(doomed, actor.feed());
  world[platform].setChannel(doomed.channel, "gone");
  await untilRow(world, `select id from channels where ref = '${doomed.channel.id}' and state = 'gone'`);
  actor.keep(await actor.seat.command("following", { feed: "all" }), "Delete the one");
};

const removed: Scene = async (stage) => {
  if (stage.platform !== "slack") return;
  const actor = new Actor(stage, "removed");
  const feed = await actor.follow();
  await stage.world.slack.setMember(actor.seat.channel, false);
  await untilRow(stage.world, `select id from channels where ref = '${actor.seat.channel.id}' and state = 'gone'`);
  actor.add(feed, "Behind a closed door");
  await actor.untilPost("kind = 'auto'");
};

const busyHost: Scene = async (stage) => {
  const actor = new Actor(stage, "busy host");
  const site = await startSite(stage.platform === "discord" ? "127.0.0.3" : "127.0.0.4");
  actor.notes.url = site.serve((_, response) => response.writeHead(429, { "retry-after": "3600" }).end());
  await actor.seat.command("follow", { url: actor.notes.url }).finally(site.close);
};

export const followScenes = [options, digest, panel, paused, unfollowed, menus, imported, lost, removed, busyHost];
