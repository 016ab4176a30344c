// The scenes that test/releases/full/options.ts goes on with.
import { ARTICLE } from "../../test/releases/frozen.ts";
import { Actor, type Scene, untilRow } from "./actor.ts";

const PICTURES = "https://kiln.example/";

const template: Scene = async (stage) => {
  const actor = new Actor(stage, "template");
  const feed = actor.feed("Journal", []);
  feed.head = `<image><url>${PICTURES}logo.png</url></image>`;
  const head = `<head><meta property="og:image" content="${PICTURES}page.jpg"></head>`;
  const link = stage.articles.serve((_, response) => response.setHeader("content-type", "text/html").end(head));
  actor.add(feed, "Pictured", { link });
  await actor.follow(
    { template: "Fired: {title}", image: "page", color: "#2e8b57", sender: "feed", every: "2s" },
    feed,
  );
  const panel = await actor.seat.command("following", { feed: feed.url });
  for (const label of ["Content", "Checks", "Post the latest"]) actor.keep(panel, label);
  for (const section of ["Content", "Checks"]) actor.keepForm(await actor.onPanel(section), section);
};

const wholeText: Scene = async (stage) => {
  await new Actor(stage, "whole text").follow({ style: "full", image: "no", updates: "none" });
};

const gallery: Scene = async (stage) => {
  const actor = new Actor(stage, "gallery");
  const feed = await actor.follow();
  const photos = ["front", "back"].map(
    (side) =>
      `<media:content url="${PICTURES}${side}.jpg" medium="image"><media:description>The ${side}</media:description></media:content>`,
  );
  return () => actor.loseSend(() => actor.add(feed, "Two sides", { html: "A caption.", extra: photos.join("") }));
};

const updates: Scene = async (stage) => {
  const actor = new Actor(stage, "updates");
  const feed = await actor.follow({ updates: "post" });
  const entry = actor.add(feed, "Outage");
  await actor.posted("Outage");
  actor.failSends("rate-limit");
  entry.html = `${ARTICLE}<p>The disk was full.</p>`;
  await actor.untilPost("kind = 'update'");
  entry.html = ARTICLE;
  const removed = `"textChanges" like '%"removed":["%'`;
  await untilRow(stage.world, `select id from entries where link = '${entry.link}' and ${removed}`);
};

const defaults: Scene = async (stage) => {
  const actor = new Actor(stage, "defaults");
  const { seat } = actor;
  await actor.follow({ style: "link" });
  const panel = await seat.command("feedkeep defaults", { exclude: "adverts" });
  for (const label of ["Filters", "Apply to"]) actor.keep(panel, label);
  actor.keepForm(await seat.click(panel, "Look"), "Look");
  actor.keep(await seat.command("following"), "Defaults");
  actor.keep(await seat.command("feedkeep edit-all", { style: "compact" }), "Undo");
};

export const optionScenes = [template, wholeText, gallery, updates, defaults];
