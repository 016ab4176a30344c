import { expect } from "vitest";
import { until } from "../../until.ts";
import { posted } from "../../world.ts";
import { ARTICLE } from "../frozen.ts";
import { type Checks, eventually } from "./stage.ts";

export const atOnce: Checks = {
  async "what was lately read from a page is not fetched again"(actor, { world }) {
    const { press, notes } = actor("pages");
    await press("Failing", "The site did not give me the whole article");
    await press("Unreadable", "I can't read that page");
    await press("Readable", "Marmalade");
    const page = `<title>Fetched at last</title><article>${ARTICLE}</article>`;
    world.site.serve(
      (_, response) => response.setHeader("content-type", "text/html").end(page),
      `/frozen${notes.unfetched}`,
    );
  },

  async "the controls under posts save their entries, and a reaction can be taken back"(actor) {
    const { press, submit, answer, seat } = actor("posts");
    expect((await press("More", "Unsaved")).buttons).toContain("Read here");
    expect((await press("Tag", "Save with tags")).form).toEqual({ tags: "" });
    await press("Save", "Saved Unsaved");
    await press("Rolled too", "Saved Rolled too");
    await submit("Tag", { tags: "late" }, "Saved Untagged");
    expect(await answer("readlater", { tag: "late" })).toContain("Untagged");
    expect(await answer("readlater")).toMatch(/4 saves.*Reacted/s);
    await seat.unreact(await posted(seat, { word: "Reacted" }));
    await eventually(async () => expect(await answer("readlater")).toContain("3 saves"));
  },

  async "the library's buttons and forms act on their saves and tags"(actor) {
    const { press, submit, answer } = actor("saves");
    const found = await answer("readlater", { search: "marmal", tag: "c#" });
    for (const part of ["1 save", "Kept", "c#", "été"]) expect(found).toContain(part);
    await press("été", /1 save tagged été.*Kept/s);
    await press("Read", /Kept.*Marmalade/s);
    await press("Mark as read", "Marked as read: Kept");
    await press("Mark as unread", "Marked as unread: Finished");
    await press("Undo", "Restored Removed");
    await press("Remove", "Removed Doomed");
    expect((await press("Search", "Search your saves")).form).toEqual({ search: "" });
    await submit("Search", { search: "finished" }, /1 save matching.*Finished/s);

    await press("Manage", "Manage your library");
    expect((await press("Rename tag", "Rename tag")).form).toEqual({ name: "old" });
    await submit("Rename tag", { name: "new" }, "Renamed old to “new”");
    await press("Delete tag", "Take the tag needless off 1 save?");
    await press("Confirm deletion", "Deleted the tag needless");

    const download = async (format: string) => (await press(format, "holds 3 saves")).file!.content;
    expect(JSON.parse(await download("JSON")).saves).toMatchObject([
      { title: "Kept", read: true, tags: ["c#", "new", "été"], html: expect.stringContaining("Marmalade") },
      { title: "Finished", read: false, tags: ["done"] },
      { title: "Removed", read: false, tags: ["returned"] },
    ]);
    expect(await download("Markdown")).toContain("## [Kept](<http");
    expect(await download("Bookmarks")).toContain('TAGS="done">Finished</A>');
  },
};

export const minutesLater: Checks = {
  async "Share opens its form, which posts the entry"(actor) {
    const { press, submit, expectNewPosts, seat } = actor("posts");
    expect(Object.keys((await press("Share", "Share")).form!)).toEqual(["channel", "person", "note"]);
    await submit("Share", { channel: seat.channel.id, note: "Worth a look" }, "Shared Unsaved");
    expect((await expectNewPosts("Worth a look"))[0]!.text).toContain("Unsaved");
  },

  async "a reaction to an old list is answered with a hint"(actor) {
    const { seat } = actor("posts");
    await seat.react(await posted(seat, { word: "Rolled up" }));
    expect((await until("the hint", () => seat.told()[0])).text).toContain("lists several entries");
  },
};

export const nextWeek: Checks = {
  async "a save whose page had failed is fetched"(actor) {
    const search = () => actor("pages").answer("readlater", { search: "marmalade" });
    await eventually(async () => expect(await search()).toContain("Fetched at last"));
  },
};
