import axe from "axe-core";
import type { Browser, BrowserContextOptions } from "playwright-core";
import { afterAll, describe, expect, it } from "vitest";
import type { TestEntry } from "../../site.ts";
import { useWorld } from "../../world.ts";
import { CHROMIUM, launch, pageOf } from "./browser.ts";
import { clientOf, readerSettings, signInLink } from "./client.ts";

const world = useWorld(async () => ({ ...(await readerSettings()), POLL_INTERVAL: "1h", POLL_INTERVAL_MAX: "1h" }));

/** A new person who follows a feed of these entries, newest first, and has chosen headlines. */
async function reading(entries: Partial<TestEntry>[]) {
  const [seat, client] = [world.discord.seat({ elsewhere: true }), clientOf(world.env)];
  await client.post(await signInLink(seat));
  const feed = world.site.feed(entries.toReversed().map(world.site.entry).reverse());
  const view = (await client.post("/following", { address: feed.url })).headers.get("location")!;
  const switched = await client.post(`/display${view.slice(1)}`, { display: "headlines" });
  expect(switched.headers.get("location")).toBe(view);
  return { seat, client, feed, view };
}

it("lists each entry once in pages of 50 without its text, in every browser of that person alone", async () => {
  const { seat, client, feed, view } = await reading(Array(103).fill({}));
  const page = await client.request(view);
  expect([page.all(".headline").length, page.html.includes("Notes about")]).toEqual([50, false]);
  for (const address of ["/", "/?search=on"]) {
    const titles = (await client.titles(address)).map((row) => /On \w+/.exec(row)?.[0]);
    expect(titles).toEqual(feed.entries.map(({ title }) => title));
  }
  const [second, other] = [clientOf(world.env), await reading([{}])];
  await other.client.post("/display", { display: "articles" });
  await second.post(await signInLink(seat));
  expect((await second.request("/")).all(".headline")).toHaveLength(50);
  expect((await other.client.request("/")).all(".headline, .text").map(({ className }) => className)).toEqual(["text"]);
});

it("marks an entry as read on its own page, and lists saves for their owner alone", async () => {
  const { client } = await reading([{ title: null, html: "Only &lt;b&gt; words" }, {}]);
  const unread = await client.request("/?view=unread");
  expect(unread.texts("[data-read=false] .untitled")).toEqual(["Only <b> words"]);
  const path = unread.all(".row a")[0]!.getAttribute("href")!;
  await client.request(path);
  expect((await client.request("/")).all(".headline").map((row) => row.getAttribute("data-read"))).toEqual([
    "true",
    "false",
  ]);
  expect((await client.request("/?view=unread")).all(".headline")).toHaveLength(1);

  await client.post(path, { do: "save" });
  expect((await client.request("/")).all(".headline [value=remove]")).toHaveLength(1);
  const [save] = (await client.request("/?view=later")).all(".headline");
  const stranger = await reading([{}]);
  expect((await stranger.client.request(`/?search=only&before=${save!.id}`)).all(".headline")).toEqual([]);
});

/** A minute of silence. */
function wav(): Buffer {
  const file = Buffer.alloc(44 + 480_000, 128);
  Buffer.from("524946462453070057415645666d74201000000001000100401f0000401f0000010008006461746100530700", "hex").copy(
    file,
  );
  return file;
}

describe.skipIf(!CHROMIUM)("in a browser", () => {
  let browser: Browser | undefined;
  afterAll(() => browser?.close());

  async function open(entries: Partial<TestEntry>[], options?: BrowserContextOptions) {
    const { client } = await reading(entries);
    browser ??= await launch();
    const page = await pageOf(client, browser, options);
    await page.goto(`${world.env.PUBLIC_URL}/`);
    return { page, row: (index: number) => page.locator(".headline").nth(index) };
  }

  it("saves, marks and opens headlines by key, and loads more on scrolling", async () => {
    const long = [{ title: "unbroken".repeat(40) }, { title: "שלום עולם ".repeat(20) }];
    const { page, row } = await open([...long, ...Array(58).fill({})], { viewport: { width: 360, height: 740 } });
    const press = async (keys: string) => {
      for (const key of keys.split(" ")) await page.keyboard.press(key);
    };
    await press("j s");
    await row(0).getByRole("img", { name: "Saved" }).waitFor();
    expect(await row(0).getAttribute("data-read")).toBe("false");
    await press("m");
    await row(0).and(page.locator("[data-read=true]")).waitFor();
    await press("j j k Enter");
    await row(1).locator(".text").waitFor();
    expect(await row(1).getAttribute("data-read")).toBe("true");
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(360);
    await page.evaluate(axe.source);
    const { violations } = await page.evaluate<axe.AxeResults>("axe.run({ preload: false })");
    expect(violations.map(({ id, nodes }) => `${id}: ${nodes[0]?.html}`)).toEqual([]);
    await press("Enter");
    await row(1).locator(".text").waitFor({ state: "hidden" });
    await Promise.all([page.context().waitForEvent("page"), press("o")]);
    await press("End");
    await row(59).waitFor();
  });

  it("loads an episode only when it is played, and plays on through Save, tags, marking and closing", async () => {
    let requests = 0;
    const url = world.site.serve((_, response) => response.end(++requests && wav()));
    const { page, row } = await open([{ extra: `<enclosure type="audio/wav" url="${url}"/>` }, {}]);
    await row(0).getByRole("link").click();
    await row(0).locator("audio").focus();
    expect(requests).toBe(0);
    await page.keyboard.press("j");
    await page.keyboard.press("Space");
    await page.waitForFunction(() => document.querySelector("audio")!.currentTime > 0);

    await row(0).getByRole("button", { name: "Save", exact: true }).click();
    await row(0).getByText("Saved to Read later").waitFor();
    await row(0).getByRole("button", { name: "Read", exact: true }).click();
    await row(0).getByText("Marked as unread").waitFor();
    await row(0).getByText("Add tags").click();
    await row(0).getByRole("button", { name: "Save tags" }).click();
    await row(0).getByText("Tags saved").waitFor();
    await row(0).locator(".row a").click();
    expect([await page.evaluate("document.querySelector('audio').paused"), await page.isVisible("audio")]).toEqual([
      false,
      true,
    ]);

    await page.goto(`${world.env.PUBLIC_URL}/?view=later`);
    await row(0).getByRole("link").click();
    expect(await row(0).getByRole("link", { name: "Open the audio file" }).getAttribute("href")).toBe(url);
  });
});
