import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { resetClock, setClock } from "../../clock.ts";
import type { Seat } from "../../fakes/chat.ts";
import type { TestFeed } from "../../site.ts";
import { until } from "../../until.ts";
import { PLATFORMS, posted, postsWith, useWorld } from "../../world.ts";

beforeAll(() => setClock(Date.parse("2031-10-20T07:10Z")));
afterAll(resetClock);

const world = useWorld();
/** With the bot stopped, because Slack's SDK takes a jump for a missed ping, and drops a command as it reconnects. */
const jumpTo = (time: string) => world.restart(() => setClock(Date.parse(time)));

const digests = (seat: Seat) => seat.posts().filter(({ text }) => /^(\w+ d|D)igest: /.test(text));
const digest = (seat: Seat, nth = 0) => until("a digest", () => digests(seat)[nth]);
const waiting = (seat: Seat, count: number) =>
  until(`${count} to wait`, async () => (await seat.command("following")).text.includes(`${count} entr`));

/** One channel on each platform, following one feed. */
async function following(schedule: string): Promise<{ seats: Seat[]; feed: TestFeed }> {
  const [seats, feed] = [PLATFORMS.map((platform) => world[platform].seat()), world.site.feed()];
  for (const seat of seats) await world.follow(seat, feed, { digest: schedule });
  return { seats, feed };
}

describe.concurrent.each(PLATFORMS)("in %s", (platform) => {
  it("says which time zone it took, and when the next digest is due", async () => {
    const seat = world[platform].seat();
    if (platform === "slack") world.slack.setPerson(seat.account, { timeZone: "Asia/Tokyo" });
    const { text } = await seat.command("follow", { url: world.site.feed().url, digest: "weekly tue 09:00" });
    expect(text).toContain(`every Tuesday at 09:00 (${platform === "slack" ? "Asia/Tokyo" : "UTC"})`);
    expect(text).toMatch(platform === "slack" ? /is due .*21.*00:00/ : /is due 2031-10-21T09:00/);
  });

  it("sends what a digest has gathered when it is turned off, and later entries at once", async () => {
    const seat = world[platform].seat();
    const feed = await world.follow(seat, undefined, { digest: "weekly" });
    const gathered = feed.add();
    await waiting(seat, 1);
    await seat.command("follow", { url: feed.url, digest: "off" });
    expect((await digest(seat)).text).toContain(gathered.word);
    expect((await posted(seat, feed.add())).buttons).toHaveLength(3);
  });
});

it("shares one digest among follows with one schedule, from which an entry can be saved", async () => {
  const { seats, feed: first } = await following("hourly");
  const [second, later] = [world.site.feed(), world.site.feed()];
  for (const seat of seats) {
    await world.follow(seat, second, { digest: "hourly" });
    await world.follow(seat, later, { digest: "daily 23:00 UTC" });
  }
  const [a, b, c] = [first.add(), second.add(), first.add(), later.add()];
  await Promise.all([first, second, later].map((feed) => feed.checked()));
  expect(seats.flatMap(digests)).toEqual([]);

  // Just short of its time, so that this digest falls due while the bot runs.
  await jumpTo("2031-10-20T07:59:57Z");
  for (const seat of seats) {
    const shown = await digest(seat);
    const [one, two, three] = [a!, c!, b!].map(({ title, link }) => `• ${title} (${link})`);
    const lines = ["Hourly digest: 3 new entries", first.title, one, two, second.title, three];
    expect(shown.text.split(/\n+/)).toEqual(lines);
    await seat.choose(shown, b!.title!);
    expect((await seat.command("readlater")).text.match(/On word\d+z/g)).toEqual([b!.title]);
  }

  await jumpTo("2031-10-20T09:00Z");
  await first.checked();
  expect(seats.map((seat) => digests(seat).length)).toEqual([1, 1]);
});

it("sends a digest that was missed at start, once and whole, though its send is in doubt", async () => {
  const { seats, feed } = await following("daily 10:00 UTC");
  const entries = Array.from({ length: 30 }, () => feed.add());
  for (const seat of seats) await waiting(seat, 30);
  for (const [i, platform] of PLATFORMS.entries()) world[platform].failSends(seats[i]!.channel, "stored-500");
  await jumpTo("2031-10-22T12:00Z");
  for (const seat of seats) await digest(seat, 1);
  await world.restart();
  await feed.checked();
  for (const seat of seats) {
    expect(digests(seat).flatMap(({ choices }) => choices)).toEqual(entries.map(({ title }) => title));
    expect(digests(seat)[0]!.text).toContain("Continued in the next message.");
  }
});

it("sends one digest on the night when its time comes twice, and one when it never comes", async () => {
  await jumpTo("2031-10-26T00:00Z");
  const { seats, feed } = await following("daily 02:30 Europe/Paris");
  async function gather() {
    const entry = feed.add();
    for (const seat of seats) await waiting(seat, 1);
    return entry;
  }
  async function countsAt(time: string, entry: { word: string }) {
    await jumpTo(time);
    await feed.checked();
    return seats.map((seat) => postsWith(seat, entry).length);
  }
  async function expectDigestAt(time: string, entry: { word: string }) {
    await jumpTo(time);
    for (const seat of seats) await posted(seat, entry);
  }

  await expectDigestAt("2031-10-26T00:30Z", await gather());
  const between = await gather();
  expect(await countsAt("2031-10-26T01:30Z", between)).toEqual([0, 0]);
  await expectDigestAt("2031-10-27T01:30Z", between);

  await jumpTo("2032-03-28T00:00Z");
  await expectDigestAt("2032-03-28T01:30Z", await gather());
  expect(seats.map((seat) => digests(seat).length)).toEqual([3, 3]);
});
