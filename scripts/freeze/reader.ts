// The scenes that test/releases/full/reader.ts goes on with.
import { type Client, clientOf } from "../../test/adapters/web/client.ts";
import { png } from "../../test/icons/png.ts";
import { continueWith } from "../../test/releases/provider.ts";
import type { TestFeed } from "../../test/site.ts";
import { until } from "../../test/until.ts";
import { Actor, type Scene } from "./actor.ts";
import { signIn } from "./people.ts";

type Page = Awaited<ReturnType<Client["request"]>>;

function attribute(page: Page, selector: string, name = "value"): string {
  const value = page.all(selector)[0]?.getAttribute(name);
  if (!value) throw new Error(`The reader's page has no ${selector}, but: ${page.texts("main").join()}`);
  return value;
}

/** Gives the feed's id. */
async function follow(client: Client, { url }: TestFeed, folder = ""): Promise<string> {
  const { headers } = await client.post("/following", { address: url, folder });
  const id = /feed=(\d+)/.exec(headers.get("location") ?? "")?.[1];
  if (!id) throw new Error(`The reader did not follow ${url}`);
  return id;
}

/** Does something to the newest article of a feed. */
async function onNewest(client: Client, feedId: string, action: string): Promise<void> {
  await client.post(attribute(await client.request(`/?feed=${feedId}`), "article form", "action"), { do: action });
}

const readState: Scene = async (stage) => {
  const actor = new Actor(stage, "read state");
  const client = await signIn(stage, actor);
  await client.post("/read/automatic", { turn: "off" });
  await onNewest(client, await follow(client, actor.feed("Journal", ["Left unread", "Marked read"]), "Mine"), "read");
  const query = `?feed=${await follow(client, actor.feed("Skimmed", ["Marked with all"]), "Mine")}`;
  const snapshot = attribute(await client.request(`/${query}`), "[name=snapshot]");
  const marked = await client.post(`/read/all${query}`, { snapshot });
  actor.notes.undo = attribute(await client.request(marked.headers.get("location") ?? ""), "[name=token]");
  await client.post("/display", { display: "headlines" });
  actor.notes.cookie = client.headers.cookie;
};

const folders: Scene = async (stage) => {
  const actor = new Actor(stage, "folders");
  const client = await signIn(stage, actor);
  await follow(client, actor.feed("Filed", ["In a folder"]), "Kept, été");
  await follow(client, actor.feed("Unfiled", ["In a removed folder"]), "Removed");
  const dropped = await follow(client, actor.feed("Dropped", ["In an unfollowed feed"]), "Kept, été");
  const removed = await client.post("/following/folder", { folder: "Removed", do: "remove" });
  actor.notes.undoRemoval = attribute(removed, "[name=undo]");
  actor.notes.undoUnfollow = attribute(await client.post("/following", { unfollow: dropped }), "[name=undo]");
  actor.notes.cookie = client.headers.cookie;
};

/** Has all that the account's download and the reader's OPML can show. */
const account: Scene = async (stage) => {
  const actor = new Actor(stage, "account");
  const client = await signIn(stage, actor);
  await continueWith(client, stage.provider, { id: `member-${stage.platform}`, name: "Ada" }, "attach");
  const feed = actor.feed("Journal", ["Older"]);
  const icon = stage.articles.serve((_, response) => response.end(png()));
  feed.head = `<link>${stage.articles.origin}</link><image><url>${icon}</url></image>`;
  actor.add(feed, "Filmed", { extra: `<enclosure url="https://kiln.example/film.mp4" type="video/mp4"/>` });
  const feedId = await follow(client, feed, "Films");
  for (const action of ["save", "read"]) await onNewest(client, feedId, action);
  const typeOfIcon = async () => (await client.request(`/icons/${feedId}`)).headers.get("content-type");
  await until("the icon", async () => (await typeOfIcon()) === "image/png");
  Object.assign(actor.notes, { feedId, cookie: client.headers.cookie });
};

const signedUp: Scene = async (stage) => {
  const actor = new Actor(stage, "signed up");
  const client = clientOf(stage.world.env);
  Object.assign(actor.notes, await continueWith(client, stage.provider, { id: `stranger-${stage.platform}` }));
  await onNewest(client, await follow(client, actor.feed("Journal", ["Saved by a stranger"])), "save");
  const code = /\b[A-Z\d]{5}-[A-Z\d]{5}\b/.exec((await client.post("/account/link", { do: "create" })).html)?.[0] ?? "";
  const question = await actor.seat.command("feedkeep link", { code });
  for (const label of ["It is mine", "Cancel"]) actor.keep(question, label);
};

export const readerScenes = [readState, folders, account, signedUp];
