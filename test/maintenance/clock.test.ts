import { afterAll, expect, it } from "vitest";
import { DAY, HOUR } from "../../src/time.ts";
import { resetClock, setClock } from "../clock.ts";
import { until } from "../until.ts";
import { posted, postsWith, useWorld } from "../world.ts";

afterAll(resetClock);

const world = useWorld();

it("goes on checking and posting when the clock is set forward and back, running or not", async () => {
  const [seat, digesting] = [world.discord.seat(), world.slack.seat()];
  const feed = await world.follow(digesting, await world.follow(seat), { digest: "hourly" });
  const entries = [];
  const running = (step: () => void) => step();
  const stopped = (step: () => void) => world.restart(step);
  for (const [ms, when] of [
    [2 * DAY, running],
    [-DAY, running],
    [-DAY, stopped],
  ] as const) {
    // A step in the last milliseconds before a tick is noticed late.
    await until("the middle of a second", () => Math.abs((Date.now() % 1000) - 500) < 300);
    await when(() => setClock(Date.now() + ms));
    entries.push(feed.add());
    await posted(seat, entries.at(-1)!);
  }
  setClock(Date.now() + HOUR);
  await posted(digesting, entries.at(-1)!);
  const copies = entries.flatMap((entry) => [seat, digesting].map((one) => postsWith(one, entry).length));
  expect(copies).toEqual([1, 1, 1, 1, 1, 1]);
});
