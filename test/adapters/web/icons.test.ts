import type { ServerResponse } from "node:http";
import { expect, it } from "vitest";
import { png } from "../../icons/png.ts";
import { until } from "../../until.ts";
import { useWorld } from "../../world.ts";
import { clientOf, readerSettings, signInLink } from "./client.ts";

const world = useWorld(readerSettings);

async function following(iconUrl?: string) {
  const client = clientOf(world.env);
  await client.post(await signInLink(world.discord.seat({ elsewhere: true })));
  const feed = world.site.feed(undefined, "<ärger>");
  if (iconUrl) feed.head = `<image><url>${iconUrl}</url></image>`;
  await client.post("/following", { address: feed.url });
  return { client, path: (await client.request("/")).all("article img.site-icon")[0]!.getAttribute("src")! };
}

it("fetches an icon when it is first looked at, once, and shows it only to those who may see the feed", async () => {
  let requests = 0;
  const { client, path } = await following(world.site.serve((_, response) => response.end(++requests && png())));
  expect((await client.request("/following")).all(`#menu img[src="${path}"], .rows img[src="${path}"]`)).toHaveLength(
    2,
  );
  expect(requests).toBe(0);
  const [{ headers }] = await Promise.all([client.request(path), client.request(path)]);
  expect([headers.get("content-type"), headers.get("cache-control")]).toEqual(["image/png", "private, max-age=604800"]);
  await client.request(path);
  expect(requests).toBe(1);
  expect((await clientOf(world.env).request(path)).status).toBe(403);
  expect((await (await following()).client.request(path)).status).toBe(404);
});

it("shows a letter for a site without an icon, and counts no icon against the limit on pages", async () => {
  const { client, path } = await following();
  expect((await client.request(path)).texts("text")).toEqual(["Ä"]);
  for (let round = 0; round < 10; round++) await Promise.all(Array.from({ length: 31 }, () => client.request(path)));
  expect([(await client.request(path)).status, (await client.request("/")).status]).toEqual([200, 200]);
});

it("does not wait for a slow site, and lets the browser ask again", async () => {
  let held: ServerResponse | undefined;
  const { client, path } = await following(
    world.site.serve((_, response) => {
      held = response;
    }),
  );
  const { headers } = await client.request(path);
  expect([headers.get("content-type"), headers.get("cache-control")]).toEqual(["image/svg+xml", "no-store"]);
  held?.end(png());
  await until("the icon", async () => (await client.request(path)).headers.get("content-type") === "image/png");
});

it("looks for no icon before an imported feed is fetched, and lets the browser ask again", async () => {
  const { client } = await following();
  let held: ServerResponse | undefined;
  const url = world.site.serve((_, response) => {
    held = response;
  });
  const body = new FormData();
  body.set("file", new Blob([`<opml><body><outline text="Waiting" xmlUrl="${url}"/></body></opml>`]), "feeds.opml");
  const page = await client.request("/following/import", {
    method: "POST",
    body,
    headers: { origin: world.env.PUBLIC_URL! },
  });
  const row = page.all(".rows li").find(({ textContent }) => textContent.includes("Waiting"))!;
  const tile = await client.request(row.querySelector("img")!.getAttribute("src")!);
  held?.end();
  expect([tile.texts("text"), tile.headers.get("cache-control")]).toEqual([["W"], "no-store"]);
});
