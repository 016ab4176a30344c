import { describe, expect, it } from "vitest";
import { clientOf, readerSettings, signInLink } from "../../adapters/web/client.ts";
import { until } from "../../until.ts";
import { entriesOf, listOf, webPage } from "../../web-page.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld(readerSettings);

describe.each(PLATFORMS)("a page without a feed, on %s", (platform) => {
  it("is offered with its first three entries, and keeps the typed options", async () => {
    const [seat, page] = [world[platform].seat(), webPage(world.site)];
    const offer = await seat.command("follow", { url: page.url, exclude: "sponsored" });
    expect(page.statuses).toEqual([200]);
    expect(page.entries.filter(({ word }) => offer.text.includes(word))).toEqual(page.entries.slice(0, 3));
    expect(offer.buttons).toEqual(["Follow this page"]);
    const answer = await seat.click(offer, "Follow this page");
    expect(answer.text).toMatch(/Following the page Newsroom.*sponsored/);
    expect((await seat.command("follow", { url: page.url, exclude: "adverts" })).text).toContain("adverts");

    const { text } = await seat.command("following");
    expect(text).toContain("Following 1 feed");
    expect(text).toContain("web page");
    expect(text).not.toContain("feedkeep-page");
    expect((await seat.command("unfollow", { feed: page.url })).buttons).toContain("Undo");
  });

  it("follows two lists of one page apart, also after an export and import", async () => {
    const [seat, page] = [world[platform].seat(), webPage(world.site)];
    const jobs = entriesOf(world.site, 5);
    page.body = () => listOf(page.entries) + listOf(jobs, "jobs", "Jobs");
    await seat.command("follow", { url: page.url, page: "main > #news" });
    const other = world[platform].seat();
    await other.command("follow", { url: page.url, page: "#jobs" });
    const copy = world[platform].seat();
    const { file } = await other.command("feedkeep export");
    const imported = await (platform === "discord"
      ? copy.command("feedkeep import", { file: file! })
      : copy.submit(await copy.command("feedkeep import"), { file: file! }));
    expect(imported.text).toMatch(/1 feed/);
    const story = page.add();
    jobs.unshift(...entriesOf(world.site, 1));
    await Promise.all([posted(seat, story), posted(other, jobs[0]!), posted(copy, jobs[0]!)]);
    expect([...postsWith(seat, jobs[0]!), ...postsWith(other, story), ...postsWith(copy, story)]).toEqual([]);
  });

  it("lets one of several lists be chosen", async () => {
    const [seat, page] = [world[platform].seat(), webPage(world.site, 8)];
    const jobs = entriesOf(world.site, 6);
    const rows = () => jobs.map(({ link, title }) => `<li><a href="${link}">${title}</a> <time>2024-05-01</time></li>`);
    page.body = () => `${listOf(page.entries)}<div><h2>Jobs</h2><ul id="jobs">${rows().join("")}</ul></div>`;
    const offer = await seat.command("follow", { url: page.url });
    expect(offer.buttons).toEqual(["Follow this page: list 1", "Follow this page: list 2"]);
    await seat.click(offer, /list 2/);
    const second = offer.text.indexOf(jobs[0]!.word) > offer.text.indexOf(page.entries[0]!.word) ? jobs : page.entries;
    second.unshift(...entriesOf(world.site, 1));
    await posted(seat, second[0]!);
  });

  it("says why a page cannot be followed", async () => {
    const [seat, page] = [world[platform].seat(), webPage(world.site)];
    const answer = async (options = {}) => (await seat.command("follow", { url: page.url, ...options })).text;
    expect(await answer({ page: "main[" })).toContain("is not a CSS selector");
    expect(await answer({ page: "#absent" })).toContain("nothing that matches “#absent”");
    page.body = () => "<p>We are a small bakery, open every day but Monday.</p>";
    expect(await answer()).toContain("no list of entries");
    page.body = () => '<div id="root"></div><script src="/app.js"></script>';
    expect(await answer({ page: "auto" })).toContain("filled in by scripts");
  });
});

it("posts only what is new on a changing page, through a restart, a redesign and a new feed", async () => {
  const page = webPage(world.site);
  const seats = PLATFORMS.map((platform) => world[platform].seat());
  for (const seat of seats) await seat.command("follow", { url: page.url, page: "auto" });
  const everywhere = (entry: { word: string }) => Promise.all(seats.map((seat) => posted(seat, entry)));
  await until("the confirmations", () => seats.every((seat) => seat.posts().length === 1));
  await until("a conditional request", () => page.statuses.includes(304));

  let visits = 0;
  page.body = () =>
    listOf(page.entries.map((entry) => ({ ...entry, link: `${entry.link}?utm_source=v${++visits}` })))
      .replaceAll("<article>", `<article class="css-${visits}x9f">`)
      .replaceAll("</p>", ` ${visits} minutes ago, ${visits} replies</p>`);
  page.entries.reverse();
  await everywhere(page.add());

  let burst: { word: string }[] = [];
  await world.restart(() => {
    burst = [page.add(), page.add(), page.add()];
  });
  await Promise.all(burst.map(everywhere));

  page.entries = entriesOf(world.site, 12);
  page.body = () => listOf(page.entries, "stories");
  await everywhere({ word: "has changed so much" });
  page.head = `<link rel="alternate" type="application/rss+xml" href="${world.site.feed().url}">`;
  await everywhere({ word: "now has a feed" });
  await everywhere(page.add());
  await page.checked();
  for (const seat of seats) {
    expect(seat.posts()).toHaveLength(8);
    expect(seat.posts().filter(({ edits }) => edits > 0)).toEqual([]);
  }
});

it("stays with its list when that shrinks and a far longer one appears", async () => {
  const [seat, page] = [world.discord.seat(), webPage(world.site)];
  await seat.command("follow", { url: page.url, page: "auto" });
  const longer = entriesOf(world.site, 30);
  const rows = () => longer.map(({ link, title }) => `<div class="row"><h4><a href="${link}">${title}</a></h4></div>`);
  page.body = () => `<div id="archive">${rows().join("")}</div>${listOf(page.entries.slice(0, 2))}`;
  await posted(seat, page.add());
  longer.unshift(...entriesOf(world.site, 1));
  await posted(seat, page.add());
  expect(seat.posts()).toHaveLength(3);
});

it("offers a page in the web reader, with plain forms", async () => {
  const [client, page] = [clientOf(world.env), webPage(world.site)];
  await client.post(await signInLink(world.discord.seat()));
  const offer = await client.post("/following", { address: page.url });
  expect(offer.texts(".sample")).toEqual(page.entries.slice(0, 3).map(({ title }) => title));
  const address = offer.all("button[name=address]")[0]!.getAttribute("value")!;
  const followed = await client.post("/following", { address });
  expect(await client.titles(followed.headers.get("location")!)).toHaveLength(6);
  expect((await client.request("/following")).texts(".rows small")).toEqual([`${page.url} · web page`]);
});
