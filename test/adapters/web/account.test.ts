import { afterAll, describe, expect, it } from "vitest";
import { findPerson } from "../../../src/people/people.ts";
import { invite, invitedAccount } from "../../../src/profile/invitations.ts";
import { addProviderAccount } from "../../../src/profile/providers/provider-accounts.ts";
import type { Seat } from "../../fakes/chat.ts";
import { PLATFORMS, useWorld } from "../../world.ts";
import { startMailServer } from "../mail/server.ts";
import { type Client, clientOf, readerSettings, signInLink } from "./client.ts";

const mail = await startMailServer();
afterAll(() => mail.close());
const world = useWorld({ ...(await readerSettings()), SMTP_URL: mail.url, MAIL_FROM: "bot@example.com" });

async function signedInBy(link: string): Promise<Client> {
  const client = clientOf(world.env);
  expect((await client.post(link)).status).toBe(303);
  return client;
}

let guests = 0;

/** A person with no chat account, who follows one feed and has saved and tagged its entry. */
async function guest() {
  const account = invitedAccount(`guest ${++guests}`)!;
  const client = await signedInBy((await invite(world.bot.core.store, account, world.env.PUBLIC_URL!, Date.now())).url);
  const entry = world.site.entry();
  const feed = world.site.feed([entry]);
  await client.post("/following", { address: feed.url });
  const article = `/articles/${(await client.request("/?view=everything")).all("article")[0]!.id}`;
  await client.post(article, { do: "tag", tags: "kept" });
  return { client, entry, feed, account, article };
}

const codeIn = (text: string) => /code:(\w{5}-\w{5})/.exec(text)![1]!;
const library = async (seat: Seat) => (await seat.command("readlater")).text;
const download = async (client: Client) => JSON.parse((await client.request("/account/download")).html);

describe.concurrent.each(PLATFORMS)("linking an account on %s", (platform) => {
  it("takes the reader's code in chat, after a warning that can be declined", async () => {
    const [{ client, entry }, seat] = [await guest(), world[platform].seat()];
    const code = codeIn((await client.post("/account/link", { do: "create" })).html);
    const warning = await seat.command("feedkeep link", { code });
    expect(warning.text).toContain("every channel that you can see");
    expect((await seat.click(warning, "Cancel")).text).toContain("Nothing was linked");
    expect(await library(seat)).not.toContain(entry.word);

    const linked = await seat.click(await seat.command("feedkeep link", { code }), "It is mine: link it");
    expect(linked.text).toContain("Linked");
    expect(await library(seat)).toContain(entry.word);
    expect((await download(client)).accounts).toMatchObject([{ platform }, { platform: "web" }]);
  });

  it("takes the chat's code in the reader, once, after naming the account", async () => {
    const [{ client, entry }, seat] = [await guest(), world[platform].seat()];
    const code = codeIn((await seat.command("feedkeep link")).text);
    const asked = await client.post("/account/link", { do: "enter", code });
    expect(asked.texts(".rows li")[0]).toMatch(new RegExp(`^${platform}Account`, "i"));
    expect(await library(seat)).not.toContain(entry.word);

    expect((await client.post("/account/link", { do: "confirm", code })).html).toContain("Linked.");
    expect(await library(seat)).toContain(entry.word);
    expect((await client.post("/account/link", { do: "confirm", code })).status).toBe(422);

    const second = codeIn((await world[platform].seat().command("feedkeep link")).text);
    expect((await client.post("/account/link", { do: "confirm", code: second })).html).toContain("Nothing was linked");
  });
});

describe.concurrent("a person with no chat account", () => {
  it("cannot be joined with another such person, nor go on guessing codes", async () => {
    const [a, b] = await Promise.all([guest(), guest()]);
    const code = codeIn((await a.client.post("/account/link", { do: "create" })).html);
    const statuses = [];
    for (let i = 0; i < 6; i++) statuses.push((await b.client.post("/account/link", { do: "confirm", code })).status);
    expect(statuses).toEqual([...Array(5).fill(422), 429]);
    expect((await download(b.client)).saves).toHaveLength(1);
  });

  it("verifies an address, starts the weekly mail, and removes the address", async () => {
    const { client } = await guest();
    const send = (fields: Record<string, string>) => client.post("/account/email", fields);
    const refused = await send({ do: "send", address: "<b>nobody" });
    expect([refused.status, refused.texts(".notice")[0]]).toEqual([422, expect.stringContaining("“<b>nobody”")]);
    await send({ do: "send", address: "Grace@example.com" });
    const { text } = await mail.nth("grace@example.com", 0);
    expect((await send({ do: "verify", code: "wrong" })).html).toContain("4 tries left");
    expect((await download(client)).email).toBeNull();

    await send({ do: "verify", code: /\d{6}/.exec(text!)![0] });
    await send({ do: "weekly-on" });
    expect(await download(client)).toMatchObject({ email: "grace@example.com", preferences: { weeklyMail: true } });
    await send({ do: "remove" });
    expect(await download(client)).toMatchObject({ email: null, preferences: { weeklyMail: false } });
  });

  it("downloads what is theirs, six times a minute", async () => {
    const [{ client, entry, feed }] = await Promise.all([guest(), guest()]);
    expect(await download(client)).toMatchObject({
      version: 1,
      follows: [{ url: feed.url, folders: [] }],
      saves: [{ title: entry.title, tags: ["kept"], html: expect.stringMatching(/\w/) }],
    });
    for (let i = 0; i < 5; i++) await download(client);
    expect((await client.request("/account/download")).status).toBe(429);
  });

  it("finds their provider accounts, read state and choices in the download", async () => {
    const { client, entry, feed, account, article } = await guest();
    const providerAccount = { issuer: "https://id.example.com/", subject: account.id, name: "Grace" };
    await world.bot.core.store.write(async (db) =>
      addProviderAccount(db, await findPerson(db, account), providerAccount, Date.now()),
    );
    await client.post("/read", { entries: article.replace("/articles/", "") });
    await client.post("/read/automatic", { turn: "off" });
    const { providerAccounts, preferences, readState } = await download(client);
    expect([providerAccounts, preferences]).toMatchObject([[providerAccount], { markAsReadByHand: true }]);
    expect(readState).toMatchObject([{ feed: { url: feed.url } }]);
    const [{ readThrough, exceptions }] = readState;
    expect([readThrough, ...exceptions.filter(({ read }: { read: boolean }) => read)]).toContainEqual(
      expect.objectContaining({ title: entry.title }),
    );
  });

  it("is erased only after confirming, and alone", async () => {
    const [{ client, feed }, other] = await Promise.all([guest(), guest()]);
    const { cookie } = client.headers;
    await client.request("/account/erase");
    await client.post("/account/erase");
    expect(await client.signedIn()).toBe(true);

    expect((await client.post("/account/erase", { confirm: "yes" })).texts("h1")).toEqual(["Everything is erased"]);
    client.headers.cookie = cookie;
    expect(await client.signedIn()).toBe(false);
    const follows = world.bot.core.store.db.selectFrom("follows").innerJoin("feeds", "feeds.id", "feedId");
    expect(await follows.select("url").where("url", "=", feed.url).execute()).toEqual([]);
    expect((await download(other.client)).saves).toHaveLength(1);
  });
});

it("shows the privacy page to anyone, from the sign-in page", async () => {
  const client = clientOf(world.env);
  expect((await client.request("/account/download")).all("a[href='/privacy']")).toHaveLength(1);
  expect((await client.request("/privacy")).texts("#deletion + ol")[0]).toContain("Erase everything");
});

it("lets someone whom ALLOWED_SERVERS shuts out download and erase, and nothing more", async () => {
  const { client } = await guest();
  const member = await signedInBy(await signInLink(world.slack.seat()));
  await world.restart(() => ({ ALLOWED_SERVERS: "1" }));
  const refusal = await member.request("/");
  expect([refusal.status, refusal.all("a[href='/account']").length]).toEqual([403, 1]);
  const page = await client.request("/account");
  expect([page.status, page.all("#menu")]).toEqual([200, []]);
  expect((await client.post("/account/link", { do: "create" })).status).toBe(403);
  expect((await client.post("/account/email", { do: "send", address: "a@example.com" })).status).toBe(403);
  expect((await download(client)).saves).toHaveLength(1);
  expect((await client.post("/account/erase", { confirm: "yes" })).texts("h1")).toEqual(["Everything is erased"]);
});
