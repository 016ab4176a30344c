import { expect, it } from "vitest";
import { createBot, INPUTS_PER_MINUTE } from "../../commands/bot.ts";
import { inChannel, listFollows } from "../../src/follows/follows.ts";
import { announce } from "../../src/follows/use-cases/announce.ts";
import { MAX_EXTRA_POSTS } from "../../src/follows/use-cases/channel-flood.ts";
import { sendTestPost } from "../../src/follows/use-cases/sample-post.ts";
import { readImport } from "../../src/sources/import/read.ts";
import { readUpload } from "../../src/sources/import/upload.ts";
import { until } from "../until.ts";
import { useWorld } from "../world.ts";

const world = useWorld();

function callerOf({ account, channel }: { account: any; channel: any }) {
  const directory = world.bot.core.platforms.get(account.platform)!.directory(account);
  return { account, channel, directory, name: "Ada", progress() {} };
}

it("refuses one account's commands past the limit, and not another's", async () => {
  const bot = createBot(world.bot.core);
  const [ada, bob] = [callerOf(world.discord.seat()), callerOf(world.discord.seat())];
  const help = async (caller: typeof ada) =>
    JSON.stringify(await bot.answer({ kind: "typed", name: "feedkeep", text: "help" }, caller));
  for (let n = 1; n < INPUTS_PER_MINUTE; n++) await help(ada);
  expect(await help(ada)).toContain("I post what is new");
  expect(await help(ada)).toContain("Try again in a minute");
  expect(await help(bob)).toContain("I post what is new");
});

it("stops one account's notices and test posts, and says so once", async () => {
  const { core } = world.bot;
  const seat = world.discord.seat();
  await world.follow(seat);
  const [follow] = await listFollows(core.store.db, inChannel(seat.channel));
  const ada = callerOf(seat);
  await Promise.all(
    Array.from({ length: MAX_EXTRA_POSTS + 20 }, () => announce(core, ada, seat.channel, ["changed it."])),
  );
  expect(await sendTestPost(core, ada, follow!, seat.channel)).toBe("too-many");
  const notices = await core.store.db.selectFrom("posts").select("id").where("kind", "=", "notice").execute();
  expect(notices).toHaveLength(MAX_EXTRA_POSTS + 1);
  await until("the last notice", () => seat.posts().some(({ text }) => text.includes("will not announce each")));
});

it("reads a large import on a thread as it would on the event loop", async () => {
  const bytes = Buffer.from(Array.from({ length: 900 }, (_, n) => `https://example.com/${n}`).join("\n"));
  expect(await readUpload(bytes, "ada")).toEqual(readImport(bytes));
});
