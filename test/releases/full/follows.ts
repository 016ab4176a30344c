import { expect } from "vitest";
import { posted } from "../../world.ts";
import { type Checks, eventually } from "./stage.ts";

export const atOnce: Checks = {
  async "a host that asked for a pause is left alone"(actor) {
    const { answer, notes } = actor("busy host");
    expect(await answer("follow", { url: notes.url! })).toMatch(/asked this bot to wait/);
  },

  async "each option of a follow shapes its next posts"(actor, { world }, platform) {
    const { add, expectNewPosts, newPosts, notes, seat } = actor("options");
    add("Cooking");
    add("Rust, sponsored");
    add("Rust in a minute", { link: "https://www.youtube.com/shorts/abcdefghijk" });
    add("By the author", { extra: "<author>Ann</author>" });
    add("Rust security");
    const posts = await expectNewPosts("Hot: By the author", "Hot: Rust security");
    expect(posts.map(({ pings }) => pings)).toEqual([[], [notes.role]]);
    expect(posts[0]).toMatchObject({ buttons: [], text: expect.stringContaining("Kept feed") });
    expect(posts[0]!.text, "a compact post has no summary").not.toContain("A lock is held");
    await eventually(() => expect(newPosts().map(({ thread }) => thread)).toEqual([true, true]));
    if (platform === "slack") return;
    const published = () => world.discord.published(seat.channel);
    await eventually(() => expect(published()).toEqual(posts.map(({ id }) => id)));
  },

  async "each section's button opens that form, with the stored options"(actor, _, platform) {
    const { press } = actor("digest");
    const filters = { include: "rust, author=ann", exclude: "sponsored", shorts: "no" };
    expect((await press("Filters", "Filters")).form).toMatchObject(filters);
    const look = { name: "Kept feed", style: "compact", text: "Hot: {title}", buttons: "no" };
    expect((await press("Look", "Look")).form).toMatchObject(look);
    expect((await press("Delivery", "Delivery")).form).toMatchObject({
      digest: "weekly mon 09:00 Europe/Paris",
      mention: "@readers",
      "mention-for": "security",
      thread: "yes",
      ...(platform === "discord" && { publish: "yes" }),
    });
  },

  async "the panel's buttons act on their follow, and its forms store their values"(actor) {
    const { press, submit, answer, expectNewPosts, seat } = actor("panel");
    await press("All feeds", /Following 1 feed.*Journal/s);
    expect((await press("Edit", "Journal")).buttons).toContain("Post the latest");
    await press("Check now", "Checked Journal: nothing new to post.");
    await press("Post the latest", "on its way");
    expect((await expectNewPosts("A test post by"))[0]!.text).toContain("First");
    expect((await press("Correct it", "Delivery")).form).toMatchObject({ digest: "now and then" });

    await submit("Filters", { exclude: "gossip" }, "gossip");
    await submit("Look", { text: "Fresh: {title}" }, "Fresh");
    await submit("Delivery", { digest: "daily 07:30 UTC" }, "07:30");
    await press("Pause", "Paused Journal");
    const list = await seat.command("following");
    for (const part of ["never “gossip”", "Fresh: {title}", "every day at 07:30", "1 paused"])
      expect(list.text).toContain(part);
    await press("Unfollow", "Unfollowed Journal");
    expect(await answer("following")).toContain("follows no feeds");
  },

  async "a paused follow holds its post until Resume"(actor) {
    const { press, answer, newPosts, seat } = actor("paused");
    expect(await answer("following")).toContain("1 paused");
    expect(newPosts()).toEqual([]);
    await press("Resume", "Resumed Journal");
    await posted(seat, { word: "Held back" });
  },

  async "Undo brings a follow back with its options"(actor) {
    const { press, answer } = actor("unfollowed");
    await press("Undo", "Brought back is back");
    expect(await answer("following")).toMatch(/Brought back.*every Monday at 09:00/s);
  },

  async "the menus of /follow and /unfollow act on what is chosen"(actor) {
    const { press, answer, seat } = actor("menus");
    await press("Unfollow Journal", "Unfollowed Journal");
    await press("Follow Podcast", "Following Chosen");
    await posted(seat, { word: "First of Podcast" });
    expect(await answer("following")).toMatch(/Following 1 feed.*Chosen/s);
  },

  async "an imported feed keeps the file's title, and the import form imports"(actor, { world }) {
    const { submit, answer } = actor("imported");
    expect(await answer("following")).toContain("Label from the file");
    await submit("Import", { file: { name: "feeds.txt", content: world.site.feed().url } }, "Imported 1 feed");
    expect(await answer("following")).toContain("Following 2 feeds");
  },

  async "the follows of a deleted channel can be deleted"(actor) {
    await actor("lost").press("Delete the one", "Deleted 1 suspended follow");
  },
};

export const nextWeek: Checks = {
  async "a waiting digest goes out as one list"(actor) {
    const { expectNewPosts, notes } = actor("digest");
    const [list] = await expectNewPosts("Rust gathered");
    expect(list).toMatchObject({ text: expect.stringContaining("Rust security gathered"), pings: [notes.role] });
  },

  async "the post that waited when its feed was unfollowed goes out after Undo"(actor) {
    await actor("unfollowed").expectNewPosts("brought back", "Waited through Undo");
  },

  async "the bot stays out of a Slack channel that it was removed from, and keeps its post"(
    actor,
    { world },
    platform,
  ) {
    if (platform !== "slack") return;
    const { newPosts, expectNewPosts, seat } = actor("removed");
    expect([newPosts(), world.slack.calls.filter((call) => call === "conversations.join")]).toEqual([[], []]);
    await world.slack.setMember(seat.channel, true);
    await expectNewPosts("Behind a closed door");
  },
};
