import { expect } from "vitest";
import { type Checks, eventually } from "./stage.ts";

export const minutesLater: Checks = {
  async "a queued post of each kind goes out once, in order, under its lead"(actor) {
    const leads = ["Due at once", "A test post by", "Worth a look", "followed Sampled", "Ended is paused"];
    const posts = await actor("queued").expectNewPosts(...leads);
    expect(posts.slice(1).map(({ text }) => text)).toEqual(
      ["Due at once", "shared this", "Sample entry", "/following"].map((part) => expect.stringContaining(part)),
    );
  },

  async "a failed post stays set aside, and is listed"(actor) {
    const { add, expectNewPosts, answer } = actor("failed");
    add("Next");
    await expectNewPosts("Next");
    expect(await answer("following")).toMatch(/1 post set aside.*Refused/);
  },

  async "an unconfirmed send that had landed is not sent again"(actor) {
    const names = ["landed card", "landed card without buttons", "landed link"];
    for (const name of names) actor(name).add("Next", { link: "https://example.com/Next" });
    for (const name of names) await actor(name).expectNewPosts("Next");
  },

  async "an unconfirmed send that had not landed is sent once, as it was composed"(actor) {
    const [card, list] = [actor("lost card"), actor("lost list")];
    card.add("Next");
    const [post] = await card.expectNewPosts("Hot: Never arrived", "Hot: Next");
    expect(post).toMatchObject({ pings: [card.notes.role], image: expect.stringContaining("/cover.png") });
    for (const part of ["Ann", "About locks.", "/talk.mp3"]) expect(post!.text).toContain(part);
    expect((await card.seat.click(post!, /Save/)).text).toContain("Saved Never arrived");
    const [digest] = await list.expectNewPosts("Listed one", "changed");
    expect(digest!.choices).toEqual(["Listed one", "Listed two"]);
  },

  async "a waiting edit, thread and publication are done"(actor, { world }, platform) {
    const { seat } = actor("chores");
    const done = { edits: 1, thread: true, text: expect.stringContaining("latches") };
    await eventually(() => expect(seat.posts()[1]).toMatchObject(done));
    if (platform === "slack") return;
    await eventually(() => expect(world.discord.published(seat.channel)).toEqual([seat.posts()[1]!.id]));
  },

  async "a second copy of a message is removed, and the first stays"(actor, { frozen }, platform) {
    for (const name of ["known copy", "unknown copy"]) {
      const before = frozen.seats[platform][name]!.posts.map(({ id }) => id);
      expect(before).toHaveLength(3);
      await eventually(() =>
        expect(
          actor(name)
            .seat.posts()
            .map(({ id }) => id),
        ).toEqual(before.slice(0, 2)),
      );
    }
  },
};
