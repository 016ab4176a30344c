import { expect } from "vitest";
import { type Checks, eventually } from "./stage.ts";

export const atOnce: Checks = {
  async "a post has its follow's template, sender and color, and the stored picture of its page"(actor, _, platform) {
    const { press, submit, expectNewPosts } = actor("template");
    await press("Post the latest", "on its way");
    const [post] = await expectNewPosts("Fired: Pictured");
    expect(post).toMatchObject({
      image: "https://kiln.example/page.jpg",
      sender: { name: "Journal", icon: "https://kiln.example/logo.png" },
    });
    if (platform === "discord") expect(post!.raw.embeds[0].color).toBe(0x2e8b57);
    expect((await press("Content", "Content")).form).toMatchObject({ template: "Fired: {title}", image: "page" });
    expect((await press("Checks", "Checks")).form).toEqual({ every: "2s" });
    await submit("Content", { image: "no" }, "no pictures");
    await submit("Checks", { every: "3s" }, "checked every 3s");
  },

  async "a post has the whole text and no picture, and a correction leaves the old one alone"(actor) {
    const { add, change, expectNewPosts } = actor("whole text");
    change("Journal", "<title>First", "<title>Corrected");
    add("Next", { extra: '<enclosure url="https://kiln.example/pot.jpg" type="image/jpeg"/>' });
    expect((await expectNewPosts("Marmalade"))[0]!.image).toBeNull();
  },

  async "a channel's defaults apply, and a change to all its follows can be undone"(actor, { world }) {
    const { press, submit, answer } = actor("defaults");
    await press("Undo", "Restored the earlier options of 1 feed");
    expect(await answer("following")).not.toContain("compact");
    await press("Defaults", "never “adverts”");
    expect((await press("Filters", "Filters")).form).toMatchObject({ exclude: "adverts" });
    await submit("Look", { text: "Fresh: {title}" }, "Changed the defaults");
    await press("Apply to", /Changed 1 feed.*adverts/);
    expect(await answer("follow", { url: world.site.feed().url })).toContain("adverts");
  },
};

export const minutesLater: Checks = {
  async "an unconfirmed post is sent with all its pictures"(actor) {
    const [post] = await actor("gallery").expectNewPosts("Two sides");
    for (const part of ["front.jpg", "The front", "back.jpg"]) expect(JSON.stringify(post!.raw)).toContain(part);
  },

  async "a waiting update goes out, and a sentence that returns is no news in the next"(actor) {
    const { change, expectNewPosts, newPosts } = actor("updates");
    await expectNewPosts("The disk was full.");
    change("Journal", "Marmalade.&lt;/p>", "Marmalade.&lt;/p>&lt;p>The disk was full. It is over.&lt;/p>");
    await eventually(() => expect(newPosts()[1]?.text).toContain("It is over."));
    expect(newPosts()[1]!.text).not.toContain("The disk");
  },
};
