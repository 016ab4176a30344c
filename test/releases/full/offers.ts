import { expect } from "vitest";
import type { Checks } from "./stage.ts";

export const atOnce: Checks = {
  async "unfollowing all feeds can be cancelled, confirmed and undone"(actor) {
    const [asked, done] = [actor("asked about all"), actor("unfollowed all")];
    await asked.press("Cancel", "Nothing was unfollowed");
    await asked.press("Unfollow", "Unfollowed 1 feed");
    expect(await asked.answer("following")).toContain("follows no feeds");
    await done.press("Undo", "Brought back 1 feed");
    expect(await done.answer("following")).toMatch(/Journal.*never “adverts”/s);
  },

  async "a follow that was offered for a part of its name is changed and unfollowed"(actor) {
    const { press } = actor("partial name");
    await press("Change it", /Changed Morning paper.*gossip/);
    await press("Unfollow", "Unfollowed Morning paper");
  },

  async "a suggested filter is used for a follow, for all follows and for the defaults"(actor) {
    const { press, answer } = actor("suggested filters");
    await press("For the follow", "Changed Journal");
    await press("For all", "Changed 1 feed");
    expect(await answer("following")).toMatch(/“rust, go”.*“jobs, ads”/);
    await press("For the defaults", /Changed the defaults.*“tea, cake”/);
  },
};
