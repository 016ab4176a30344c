import { expect, it } from "vitest";
import { tagKey } from "../../../src/library/tags/names.ts";
import { posted, postsWith, useWorld } from "../../world.ts";

const world = useWorld();

it("posts by a filter and under a name that Slack stored with colons, and edits nothing", async () => {
  const seat = world.slack.seat();
  const { feed, post } = await world.post(seat);
  const options = JSON.stringify({ name: ":rocket: News", include: ":rocket:" });
  await world.bot.core.store.write((db) => db.updateTable("follows").set({ options }).execute());
  const other = feed.add();
  expect((await posted(seat, feed.add({ word: "emoji", title: "An emoji 🚀" }))).text).toContain("🚀 News");
  await posted(seat, feed.add({ word: "colons", title: "With colons :rocket:" }));
  expect(postsWith(seat, other)).toEqual([]);
  expect(seat.posts().find(({ id }) => id === post.id)!.edits).toBe(0);
  expect((await seat.command("following")).text).toContain("🚀 News");

  await seat.submit(await seat.click(post, "Tag"), { tags: "up" });
  await world.bot.core.store.write((db) =>
    db
      .updateTable("tags")
      .set({ name: ":tada:", key: tagKey(":tada:") })
      .execute(),
  );
  expect((await seat.command("readlater", { tag: "🎉" })).text).toContain("tagged :tada:");
});
