import { expect } from "vitest";
import { continueWith } from "../provider.ts";
import { browser, type Checks, eventually } from "./stage.ts";

export const atOnce: Checks = {
  async "what was read stays read, what arrives is unread, and Mark all as read can be undone"(actor, stage) {
    const { add, notes } = actor("read state");
    const client = browser(stage, notes.cookie);
    const unread = async () => (await client.request("/?folder=Mine&view=unread")).texts(".headline");
    const containing = (...titles: string[]) => titles.map((title) => expect.stringContaining(title));
    expect(await unread()).toEqual(containing("Left unread"));
    expect((await client.request("/")).all("[role=switch][aria-checked=false]")).toHaveLength(1);
    await client.post("/read/undo", { token: notes.undo! });
    add("Arrived");
    await eventually(async () => expect(await unread()).toHaveLength(3));
    expect(await unread()).toEqual(expect.arrayContaining(containing("Arrived", "Left unread", "Marked with all")));
  },

  async "a folder has its feeds, and Undo brings back a folder and a feed"(actor, stage) {
    const { notes } = actor("folders");
    const client = browser(stage, notes.cookie);
    const titles = async (folder: string) => (await client.titles(`/?${new URLSearchParams({ folder })}`)).sort();
    expect([await titles("Kept, été"), await titles("Removed")]).toEqual([["In a folder"], []]);
    for (const undo of [notes.undoRemoval!, notes.undoUnfollow!]) await client.post("/following", { undo });
    expect(await titles("Kept, été")).toEqual(["In a folder", "In an unfollowed feed"]);
    expect(await titles("Removed")).toEqual(["In a removed folder"]);
  },

  async "an attached provider signs in to the same library, with its video and icon"(actor, stage, platform) {
    const client = browser(stage);
    await continueWith(client, stage.provider, { id: `member-${platform}`, name: "Ada" });
    const saves = await client.request("/?view=later");
    expect([saves.texts("article h2"), saves.html.includes("film.mp4")]).toEqual([["Filmed"], true]);
    const icon = await client.request(`/icons/${actor("account").notes.feedId}`);
    expect(icon.headers.get("content-type")).toBe("image/png");
  },

  async "a provider's callback cannot be replayed"(actor, stage) {
    const { callback, stateCookie } = actor("signed up").notes;
    const replayed = await browser(stage, stateCookie).request(callback!);
    expect(replayed.texts(".notice").join()).toMatch(/has been used/);
  },

  async "someone who signed up with a provider has their library, which a kept button links"(actor, stage, platform) {
    const { press, answer } = actor("signed up");
    const client = browser(stage);
    await continueWith(client, stage.provider, { id: `stranger-${platform}` });
    expect(await client.titles("/?view=later")).toEqual(["Saved by a stranger"]);
    await press("Cancel", "Nothing was linked");
    await press("It is mine", "Linked");
    expect(await answer("readlater")).toContain("Saved by a stranger");
  },
};
