import { expect } from "vitest";
import { linkIn } from "../../adapters/web/client.ts";
import { FEED_TOKEN, VISITOR } from "../frozen.ts";
import { browser, type Checks } from "./stage.ts";

export const atOnce: Checks = {
  async "a mailed code verifies its address"(actor) {
    const { press, submit, notes } = actor("mailed code");
    expect((await press("Enter code", "Verify your address")).form).toEqual({ code: "" });
    expect((await submit("Enter code", { code: notes.code! }, "is verified")).text).toContain(notes.address);
  },

  async "a link code joins two libraries"(actor, stage, platform) {
    const { answer } = stage.actor(platform === "discord" ? "slack" : "discord", "link guess");
    expect(await answer("feedkeep link", { code: actor("link code").notes.code! })).toContain("Linked");
    expect(await answer("readlater")).toContain("First");
  },

  async "an unused sign-in link signs in"(actor, stage) {
    const client = browser(stage);
    await client.post(actor("reader").notes.signInLink!);
    expect(await client.titles("/?view=later")).toEqual(["First"]);
  },

  async "Cancel keeps a library, and Erase everything erases it"(actor) {
    const { press, answer } = actor("forgetting");
    await press("Cancel", "Nothing was erased");
    expect(await answer("readlater")).toContain("First");
    await press("Erase everything", "is erased");
    expect(await answer("readlater")).toContain("Nothing is saved yet");
  },
};

export const minutesLater: Checks = {
  async "waiting articles and a sign-in link are mailed, and the mail buttons work"(actor, stage) {
    const { press, notes } = actor("mailed");
    const address = notes.address!;
    await press("Email", /Not yet mailed.* is on its way/);
    await stage.mail.nth(address, 3);
    const bySubject = Object.fromEntries(
      stage.mail.to(address).map(({ headers, text }) => [/^Subject: (.*)/m.exec(headers)![1], text]),
    );
    const whole = expect.stringContaining("Marmalade");
    expect(bySubject).toMatchObject({ "Saved and mailed": whole, "Only mailed": whole, "Not yet mailed": whole });
    const client = browser(stage);
    await client.post(linkIn(bySubject["Sign in to Feedkeep"]));
    expect(await client.titles("/?view=later")).toEqual(["Saved and mailed"]);

    await browser(stage).post("/sign-in", { address }, { "x-forwarded-for": VISITOR });
    await press("Start weekly mail", "Your next weekly mail");
    await press("Remove address", /is removed.*give me your address/s);
  },

  async "a waiting code is mailed, and verifies its address"(actor, { mail }) {
    const { answer, notes } = actor("unsent code");
    const code = /\d{6}/.exec((await mail.nth(notes.address!, 0)).text)![0];
    expect(await answer("feedkeep email", { code })).toContain("is verified");
    await answer("feedkeep email", { address: notes.address!.replace("@", "+other@") });
  },

  async "a waiting weekly mail is sent"(actor, { mail }) {
    expect((await mail.nth(actor("weekly").notes.address!, 0)).text).toMatch(/1 unread save.*First/s);
  },
};

export const nextWeek: Checks = {
  async "the next weekly mail comes, and can be stopped"(actor, { mail }) {
    const { press, notes } = actor("weekly");
    expect((await mail.nth(notes.address!, 1)).text).toMatch(/1 unread save.*First/s);
    expect((await press("Stop weekly mail", "is stopped")).buttons).toContain("Start weekly mail");
  },

  async "a cookie signs in to the same feeds, until Sign out everywhere"(actor, stage) {
    const { press, notes } = actor("reader");
    const client = browser(stage, notes.cookie);
    expect(await client.titles(notes.channelFeed!)).toEqual(["First"]);
    expect(await client.titles(notes.ownFeed!)).toEqual(["Followed in the reader"]);
    await press("Sign out everywhere", "signed out");
    expect(await client.signedIn()).toBe(false);
  },

  async "public links show their articles"(actor, stage) {
    const shown = async (name: string) => (await browser(stage).request(actor(name).notes.publicLink!)).html;
    expect(await shown("reader")).toMatch(/First.*Marmalade/s);
    for (const name of ["private feed", "pruned private feed"])
      expect(await shown(name)).toContain(`For members: ${name}`);
    expect(await shown("private feed")).not.toContain(FEED_TOKEN);
  },
};
