import { request } from "node:http";
import { afterAll, describe, expect, it } from "vitest";
import type { Seat } from "../../fakes/chat.ts";
import { freePort } from "../../free-port.ts";
import { spawnFeedkeep } from "../../process.ts";
import type { TestFeed } from "../../site.ts";
import { until } from "../../until.ts";
import { PLATFORMS, useWorld } from "../../world.ts";
import { startMailServer } from "../mail/server.ts";
import { type Client, clientOf, linkIn, signInLink } from "./client.ts";

const PUBLIC_URL = "https://feeds.example.com/news/";
const mail = await startMailServer();
afterAll(() => mail.close());
// As behind a proxy that ends TLS and gives the reader a path of its own.
const world = useWorld({ PUBLIC_URL, PORT: await freePort(), SMTP_URL: mail.url, MAIL_FROM: "bot@example.com" });

async function signIn(seat: Seat): Promise<Client> {
  const client = clientOf(world.env);
  expect((await client.post(await signInLink(seat))).status).toBe(303);
  return client;
}

const feedOf = (count: number) => world.site.feed(Array.from({ length: count }, () => world.site.entry()).reverse());
const titlesOf = (feed: TestFeed) => feed.entries.map(({ title }) => title);

async function firstArticle(client: Client, view = "/"): Promise<string> {
  return `/articles/${(await client.request(view)).all("article")[0]!.id}`;
}

async function linkTo(client: Client, label: string): Promise<string> {
  const links = (await client.request("/")).all("#menu a");
  return links.find(({ textContent }) => textContent === label)!.getAttribute("href")!;
}

describe.concurrent.each(PLATFORMS)("a person from %s", (platform) => {
  it("signs in with a link that a GET does not use up and that works once", async () => {
    const seat = world[platform].seat();
    const link = await signInLink(seat);
    const [scanner, person] = [clientOf(world.env), clientOf(world.env)];
    expect(link).toMatch(`${PUBLIC_URL}sign-in/`);
    expect(seat.posts()).toEqual([]);
    expect((await scanner.request(link)).texts("button")).toEqual(["Sign in"]);
    expect(await scanner.signedIn()).toBe(false);

    const { headers } = await person.post(link);
    expect(headers.get("set-cookie")).toMatch(/; Path=\/news; HttpOnly; Secure; SameSite=Lax$/);
    expect(headers.get("location")).toBe("/news/");
    expect(await person.signedIn()).toBe(true);
    expect((await scanner.post(link)).status).toBe(410);
  });

  it("ends every sign-in and unused link from the chat", async () => {
    const seat = world[platform].seat();
    const client = await signIn(seat);
    const answer = await seat.command("feedkeep reader");
    await seat.click(answer, "Sign out everywhere");
    expect(await client.signedIn()).toBe(false);
    expect((await client.post(linkIn(answer.text))).status).toBe(410);
  });

  it("reads the feeds of their channels and DM, and of no channel hidden from them", async () => {
    const chat = world[platform];
    const [seat, secret] = [chat.seat(), chat.seat()];
    const [direct, otherDirect] = [seat, secret].map(({ account }) => chat.seat({ account, channel: "direct" }));
    chat.limit(seat.account, secret.channel, "nothing");
    const seats = [seat, direct!, secret, otherDirect!, chat.seat({ elsewhere: platform === "discord" })];
    const [open, own, hidden, ...others] = await Promise.all(seats.map((one) => world.follow(one)));
    const [client, insider] = await Promise.all([signIn(seat), signIn(secret)]);

    const titles = await client.titles("/");
    expect(titles).toEqual(expect.arrayContaining([...titlesOf(open!), ...titlesOf(own!)]));
    for (const feed of [hidden!, ...others.slice(0, platform === "discord" ? 2 : 1)]) {
      expect(titles).not.toContain(feed.entries[0]!.title);
    }
    const view = await linkTo(insider, hidden!.title);
    const article = await firstArticle(insider, view);
    expect((await client.request(view)).status).toBe(404);
    expect((await client.request(article)).status).toBe(404);
    expect((await client.post(article, { do: "save" })).status).toBe(404);
    expect(await client.titles(`/?search=${hidden!.entries[0]!.word}`)).toEqual([]);
  });

  it("has one library in the chat and on the web, until they ask to be forgotten", async () => {
    const seat = world[platform].seat();
    const { entry, post } = await world.post(seat);
    await seat.click(post, /Save/);
    const client = await signIn(seat);
    const article = await firstArticle(client, "/?view=later");
    await client.post(article, { do: "tag", tags: "From the Web" });
    expect((await seat.command("readlater", { tag: "from the web" })).text).toContain(entry.word);

    const link = (await client.post(article, { do: "share" })).all("[readonly]")[0]!.getAttribute("value")!;
    expect((await clientOf(world.env).request(link)).texts("h1")).toEqual([entry.title]);
    await seat.click(await seat.command("feedkeep forget"), /erase|forget/i);
    expect(await client.signedIn()).toBe(false);
    expect((await clientOf(world.env).request(link)).status).toBe(404);
  });
});

it.concurrent("keeps what Save is pressed on after a reaction, and a private feed's key off its public page", async () => {
  const [seat, feed] = [world.discord.seat({ channel: "direct" }), feedOf(1)];
  Object.assign(feed.entries[0]!, { link: `${world.site.origin}/paid?id=7&key=opensesame` });
  await world.follow(seat, { ...feed, url: `${feed.url}?token=opensesame` });
  const client = await signIn(seat);
  const article = await firstArticle(client, await linkTo(client, feed.title));
  await seat.react(seat.posts()[0]!);
  await until("the save", async () => (await seat.command("readlater")).text.includes("1 save"));
  await client.post(article, { do: "save" });
  const saves = world.bot.core.store.db.selectFrom("saves").select("kept");
  expect(await saves.where("title", "=", feed.entries[0]!.title).execute()).toEqual([{ kept: 1 }]);

  const link = (await client.post(article, { do: "share" })).all("[readonly]")[0]!.getAttribute("value")!;
  const { html } = await clientOf(world.env).request(link);
  expect([html.includes("/paid?id=7"), html.includes("opensesame")]).toEqual([true, false]);
});

it.concurrent("keeps both sign-ins and a public link when two accounts are linked", async () => {
  const [here, there] = [world.discord.seat(), world.slack.seat()];
  for (const seat of [here, there]) await seat.shortcut("Save for later", `${world.site.origin}/both`);
  const clients = await Promise.all([signIn(here), signIn(there)]);
  const shared = await clients[1].post(await firstArticle(clients[1], "/?view=later"), { do: "share" });
  await there.command("feedkeep link", { code: /\w{5}-\w{5}/.exec((await here.command("feedkeep link")).text)![0] });
  for (const client of clients) expect(await client.titles("/?view=shared")).toHaveLength(1);
  expect((await clientOf(world.env).request(shared.all("[readonly]")[0]!.getAttribute("value")!)).status).toBe(200);
});

it.concurrent("serves the terminal chat's feeds on localhost without any setting for it", async () => {
  const feed = feedOf(2);
  // Only the port is set, so as not to take that of a developer's own bot.
  const chat = spawnFeedkeep({ folder: world.folder, env: { ALLOW_PRIVATE_HOSTS: "127.0.0.1", PORT: "0" } });
  try {
    chat.process.stdin!.write(`/follow ${feed.url}\n/feedkeep reader\n`);
    const link = await until("the link", () => /http:\S+\/sign-in\/\w{40}/.exec(chat.output.stdout)?.[0]);
    const { hostname, origin, port } = new URL(link);
    const client = clientOf({ PORT: port, PUBLIC_URL: origin });
    await client.post(link);
    expect([hostname, await client.titles("/")]).toEqual(["127.0.0.1", titlesOf(feed)]);
  } finally {
    await chat.kill("SIGTERM");
  }
});

describe.concurrent("the stream", () => {
  /** A person alone with their own follows. */
  async function follower(...feeds: TestFeed[]) {
    const client = await signIn(world.discord.seat({ elsewhere: true }));
    for (const { url } of feeds) expect((await client.post("/following", { address: url })).status).toBe(303);
    return { client, view: await linkTo(client, "Your feeds") };
  }

  it("neither repeats nor skips an entry, when dates are equal and new entries arrive between pages", async () => {
    const feeds = [feedOf(11), feedOf(11)];
    const date = new Date(Date.now() - 3_600_000);
    for (const entry of feeds.flatMap(({ entries }) => entries)) entry.date = date;
    const expected = feeds.toReversed().flatMap(titlesOf);
    const { client, view } = await follower(...feeds);
    let added = 0;
    const titles = await client.titles(view, async () => {
      if (added++ > 0) return;
      feeds[0]!.add({ date: new Date() });
      await feeds[0]!.checked();
    });
    expect(titles).toEqual(expected);
    expect(await client.titles(view)).toEqual([feeds[0]!.entries[0]!.title, ...expected]);
  });

  it("applies a channel's filters, and shows what another follow lets through", async () => {
    const [seat, feed] = [world.discord.seat(), feedOf(30)];
    const wanted = [feed.entries[3]!, feed.entries[25]!];
    for (const entry of wanted) entry.html = "<p>About <b>otters</b>.</p>";
    await world.follow(seat, feed, { include: "otters" });
    const client = await signIn(seat);
    const view = await linkTo(client, feed.title);
    expect(await client.titles(view)).toEqual(wanted.map(({ title }) => title));
    await client.post("/following", { address: feed.url });
    expect(await client.titles(view)).toEqual(titlesOf(feed));
  });

  it("searches saves in full and entries by title and summary, each once while saves change", async () => {
    const feed = feedOf(14);
    for (const entry of feed.entries.slice(0, 10)) entry.html = `<p>${"Filler words. ".repeat(150)}A quokka.</p>`;
    feed.entries[12]!.title = "The Quókkas";
    const { client } = await follower(feed);
    expect(await client.titles("/?search=quokka")).toEqual(["The Quókkas"]);

    const { id } = await world.bot.core.store.db
      .selectFrom("entries")
      .select("id")
      .where("title", "=", feed.entries[0]!.title)
      .executeTakeFirstOrThrow();
    for (let i = 0; i < 10; i++) await client.post(`/articles/e${id - i}`, { do: "save" });
    const titles = await client.titles("/?search=quokka", () => client.post(`/articles/e${id - 9}`, { do: "read" }));
    const saved = titlesOf(feed).slice(0, 10).reverse();
    expect(titles).toEqual([...saved, "The Quókkas"]);
    expect(await client.titles("/?view=later")).toEqual(saved);
  });

  it("answers any search, tag or cursor without a fault", async () => {
    const { client } = await follower(feedOf(1));
    for (const text of ['"', "c# *", "%", "\0", "((", "s1s2", "9".repeat(30), "1_1", "<script>"]) {
      for (const name of ["search", "tag", "before", "view=later&before", "search=a&before"]) {
        const page = await client.request(`/?${name}=${encodeURIComponent(text)}`);
        expect([page.status, page.all("script").length]).toEqual([200, 1]);
      }
    }
  });

  it("never shows the secret in a feed's address", async () => {
    const feed = feedOf(1);
    const { client } = await follower({ ...feed, url: `${feed.url}?token=hunter2hunter2` });
    const page = await client.request("/following");
    const unfollow = page.all("[name=unfollow]")[0]!.getAttribute("value")!;
    for (const { html } of [page, await client.post("/following", { unfollow })]) {
      expect(html).toContain("?token=…");
      expect(html).not.toContain("hunter2");
    }
  });
});

describe.concurrent("the guards", () => {
  it("mail a link to a verified address, and answer the same for an unknown one", async () => {
    const seat = world.slack.seat();
    const asked = await seat.command("feedkeep email", { address: "ada@example.com" });
    const code = /\d{6}/.exec((await mail.nth("ada@example.com", 0)).text)![0];
    await seat.submit(await seat.click(asked, "Enter code"), { code });
    const client = clientOf(world.env);
    const answers = async (address: string) => {
      const seen = [];
      for (let i = 0; i < 4; i++) {
        const { status, html } = await client.post("/sign-in", { address });
        seen.push({ status, html: html.replace(address, "") });
      }
      return seen;
    };
    const unknown = await answers("nobody@example.com");
    expect(unknown.map(({ status }) => status)).toEqual([200, 200, 200, 429]);
    expect(await answers("Ada@example.com")).toEqual(unknown);

    await client.post(linkIn((await mail.nth("ada@example.com", 3)).text));
    expect(await client.signedIn()).toBe(true);
    expect(mail.to("nobody@example.com")).toEqual([]);
  });

  it("refuse a change that comes from another origin, from none, or by GET", async () => {
    const client = await signIn(world.discord.seat());
    for (const origin of ["https://other.example.com", "http://feeds.example.com", "null", ""]) {
      expect((await client.post("/sign-out", {}, { origin })).status).toBe(403);
    }
    await client.request("/sign-out");
    expect(await client.signedIn()).toBe(true);
  });

  it("end one sign-in or all of them on the server, not just in the browser", async () => {
    const seat = world.discord.seat();
    const [one, two, three] = [await signIn(seat), await signIn(seat), await signIn(seat)];
    const { cookie } = one.headers;
    await one.post("/sign-out");
    one.headers.cookie = cookie;
    expect([await one.signedIn(), await two.signedIn()]).toEqual([false, true]);
    await two.post("/sign-out", { where: "everywhere" });
    expect(await three.signedIn()).toBe(false);
  });

  it("refuse a large form, also one that declares no length", async () => {
    expect((await clientOf(world.env).post("/sign-in", { address: "a".repeat(40_000) })).status).toBe(413);
    const status = await new Promise((resolve) => {
      const options = { method: "POST", headers: { origin: new URL(PUBLIC_URL).origin } };
      request(`http://127.0.0.1:${world.env.PORT}/sign-in`, options, (response) => resolve(response.statusCode))
        .on("error", resolve)
        .write("a".repeat(40_000));
    });
    expect(status).toBe(413);
  });

  it("slow down one visitor behind the proxy and not the next", async () => {
    const client = clientOf(world.env);
    let page = await client.request("/");
    for (let i = 0; i < 130 && page.status === 200; i++) page = await client.request("/?search=a");
    expect([page.status, page.headers.has("retry-after")]).toEqual([429, true]);
    expect((await clientOf(world.env).request("/")).status).toBe(200);
  });

  it("allow no inline script, referrer or caching, with or without the proxy's path", async () => {
    for (const path of ["/news", "/news/", "/"]) {
      const { status, headers } = await clientOf(world.env).request(path);
      expect(status).toBe(200);
      expect(headers.get("content-security-policy")).toMatch(/^default-src 'none'; script-src 'self'; /);
      expect([headers.get("referrer-policy"), headers.get("cache-control")]).toEqual(["same-origin", "no-store"]);
    }
  });
});
