import { it } from "vitest";
import { readerSettings } from "../adapters/web/client.ts";
import { startFakeHub } from "../fakes/hub.ts";
import { noPostgres } from "../postgres/databases.ts";
import { follow, posted } from "../world.ts";
import { startFleet } from "./fleet.ts";

it.skipIf(noPostgres)("a worker fetches what was pushed to another process", { timeout: 60_000 }, async (context) => {
  const fleet = await startFleet(context, {
    ...(await readerSettings()),
    POLL_INTERVAL: "1h",
    POLL_INTERVAL_MAX: "1h",
  });
  const front = await fleet.add();
  await fleet.connected();
  const [hub, seat] = [startFakeHub(fleet.site, "wordpress"), fleet.discord.seat()];
  const feed = await follow(seat, hub.feed(), { every: "2h" });
  const entry = fleet.site.entry();
  await hub.push(feed, entry);
  await fleet.remove(front);
  feed.entries.unshift(entry);
  await fleet.add({ WORKER_ONLY: "true" });
  await posted(seat, entry);
});
