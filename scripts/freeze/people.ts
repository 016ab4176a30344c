// The scenes that test/releases/full/people.ts goes on with.
import { type Client, clientOf, signInLink } from "../../test/adapters/web/client.ts";
import type { Shown } from "../../test/fakes/chat.ts";
import { ARTICLE, FEED_TOKEN, VISITOR } from "../../test/releases/frozen.ts";
import { Actor, type Scene, type Stage, untilRow } from "./actor.ts";

function askForCode({ platform }: Stage, { seat, notes }: Actor, name: string): Promise<Shown> {
  notes.address = `${name}@${platform}.example`;
  return seat.command("feedkeep email", { address: notes.address });
}

async function mailedCode({ mail }: Stage, { notes }: Actor): Promise<string> {
  return /\d{6}/.exec((await mail.nth(notes.address ?? "", 0)).text)?.[0] ?? "";
}

async function verify(stage: Stage, actor: Actor, name: string): Promise<Shown> {
  await askForCode(stage, actor, name);
  return actor.seat.command("feedkeep email", { code: await mailedCode(stage, actor) });
}

/** The mail server says "try later" to this address from now on. */
function deferMail({ mail, platform }: Stage, name: string): void {
  mail.refusals.set(`${name}@${platform}.example`, Array(1000).fill(451));
}

async function saveFirst(actor: Actor): Promise<void> {
  await actor.follow();
  await actor.seat.click(await actor.posted("First"), /Save/);
}

export async function signIn({ world }: Stage, { seat }: Actor): Promise<Client> {
  const client = clientOf(world.env);
  await client.post(await signInLink(seat));
  return client;
}

/** Where the reader shows a feed. */
async function viewOf({ world }: Stage, url: string): Promise<string> {
  const { id } = await untilRow<{ id: number }>(world, `select id from feeds where url = '${url}'`);
  return `/?feed=${id}`;
}

/** Of the newest article in a view. */
async function makePublicLink(client: Client, view: string): Promise<string> {
  const action = (await client.request(view)).all("article form")[0]?.getAttribute("action") ?? "";
  const link = (await client.post(action, { do: "share" })).all("input[readonly]")[0]?.getAttribute("value");
  if (!link) throw new Error("The reader made no public link");
  return link;
}

const weekly: Scene = async (stage) => {
  const actor = new Actor(stage, "weekly");
  await saveFirst(actor);
  actor.keep(await actor.seat.click(await verify(stage, actor, "weekly"), "Start weekly mail"), "Stop weekly mail");
  deferMail(stage, "weekly");
};

const mailed: Scene = async (stage) => {
  const actor = new Actor(stage, "mailed");
  const { seat } = actor;
  await actor.publish(await actor.follow(), "Saved and mailed", "Only mailed", "Not yet mailed");
  const choices = await verify(stage, actor, "mailed");
  for (const label of ["Start weekly mail", "Remove address"]) actor.keep(choices, label);
  deferMail(stage, "mailed");
  const more = async (title: string): Promise<Shown> => seat.click(await actor.posted(title), "More");
  await seat.click(await actor.posted("Saved and mailed"), /Save/);
  for (const title of ["Saved and mailed", "Only mailed"]) await seat.click(await more(title), "Email");
  actor.keep(await more("Not yet mailed"), "Email");
  await clientOf(stage.world.env).post(
    "/sign-in",
    { address: actor.notes.address ?? "" },
    { "x-forwarded-for": VISITOR },
  );
};

const codes: Scene = async (stage) => {
  const actor = new Actor(stage, "mailed code");
  const asked = await askForCode(stage, actor, "code");
  actor.keep(asked, "Enter code");
  actor.keepForm(await actor.seat.click(asked, "Enter code"), "Enter code");
  actor.notes.code = await mailedCode(stage, actor);

  deferMail(stage, "unsent");
  await askForCode(stage, new Actor(stage, "unsent code"), "unsent");
};

const linking: Scene = async (stage) => {
  const actor = new Actor(stage, "link code");
  await saveFirst(actor);
  actor.notes.code = /\w{5}-\w{5}/.exec((await actor.seat.command("feedkeep link")).text)?.[0] ?? "";
  await new Actor(stage, "link guess").seat.command("feedkeep link", { code: "WRONG-GUESS" });
};

const forgetting: Scene = async (stage) => {
  const actor = new Actor(stage, "forgetting");
  await saveFirst(actor);
  const question = await actor.seat.command("feedkeep forget");
  for (const label of ["Cancel", "Erase everything"]) actor.keep(question, label);
};

const reader: Scene = async (stage) => {
  const actor = new Actor(stage, "reader");
  actor.notes.channelFeed = await viewOf(stage, (await actor.follow()).url);
  const client = await signIn(stage, actor);
  actor.notes.cookie = client.headers.cookie;
  actor.notes.publicLink = await makePublicLink(client, actor.notes.channelFeed);
  const own = actor.feed("Own", ["Followed in the reader"]);
  await client.post("/following", { address: own.url });
  actor.notes.ownFeed = await viewOf(stage, own.url);
  actor.notes.signInLink = await signInLink(actor.seat);
  actor.keep(await actor.seat.command("feedkeep reader"), "Sign out everywhere");
};

/** An import posts nothing, so after an unfollow no post keeps the entry or the feed from being pruned. */
function privateFeed(name: string, unfollow: boolean): Scene {
  return async (stage) => {
    const actor = new Actor(stage, name);
    const feed = actor.feed("Members", []);
    const link = `${stage.articles.entry().link}?token=${FEED_TOKEN}`;
    actor.add(feed, `For members: ${name}`, { link, html: `${ARTICLE}<p><a href="${link}">Comments</a></p>` });
    const content = `${feed.url}?token=${FEED_TOKEN}`;
    await actor.seat.command("feedkeep import", { file: { name: "feeds.txt", content } });
    await untilRow(stage.world, `select id from entries where link = '${link}'`);
    actor.notes.publicLink = await makePublicLink(await signIn(stage, actor), await viewOf(stage, content));
    if (unfollow) await actor.seat.command("unfollow", { feed: "Members" });
  };
}

/** These are played over a week before the others. */
export const earlyScenes = [weekly, privateFeed("pruned private feed", true)];
export const peopleScenes = [mailed, codes, linking, forgetting, reader, privateFeed("private feed", false)];
