import { describe, expect, it } from "vitest";
import { mailArticle } from "../../src/mail/queue.ts";
import { weeklyMail } from "../../src/mail/templates.ts";
import { mailSettingsOf } from "../../src/people/mail-settings.ts";
import { findPerson } from "../../src/people/people.ts";
import { sendEmailCode, verifyEmail } from "../../src/profile/email.ts";
import { setWeeklyMail } from "../../src/profile/weekly-mail-job.ts";
import { DAY, MINUTE } from "../../src/time.ts";

import { NOW, useLibraries } from "../library/people.ts";

const { store, mailed, work, article, someone } = await useLibraries();

describe("mail", () => {
  it("takes no code after a quarter of an hour", async () => {
    const person = await someone();
    await sendEmailCode(store, person.id, person.account, "late@example.com", NOW);
    await work("send-mail");
    const [code = ""] = /\d{6}/.exec(mailed.at(-1)!.text)!;
    expect(await verifyEmail(store, person.id, code, NOW + 15 * MINUTE)).toEqual({ kind: "none" });
    expect((await verifyEmail(store, person.id, code, NOW)).kind).toBe("verified");
  });

  it("sends one mailbox five codes a day, whoever asks", async () => {
    const kinds = [];
    for (let i = 0; i < 6; i++) {
      const { account } = await someone();
      kinds.push(
        (await sendEmailCode(store, await findPerson(store.db, account), account, `x+${i}@example.com`, NOW)).kind,
      );
    }
    expect(kinds).toEqual([...Array(5).fill("sent"), "wait"]);
  });

  it("sends twenty articles an hour, each once even when two processes try", async () => {
    const person = await someone();
    await person.verify("many@example.com");
    const kinds = [];
    for (let i = 0; i < 21; i++) kinds.push((await mailArticle(store, person.id, article("A"), false, NOW)).kind);
    expect(kinds).toEqual([...Array(20).fill("queued"), "wait"]);
    await work("send-mail");
    expect(mailed.filter(({ to }) => to === "many@example.com")).toHaveLength(20);
  });

  it("sends one weekly mail after weeks of downtime, and none when all is read", async () => {
    const [reader, idle] = [await someone(), await someone()];
    await reader.save("Waiting");
    for (const [i, person] of [reader, idle].entries()) {
      await person.verify(`weekly${i}@example.com`);
      await setWeeklyMail(store, person.id, true, NOW - 30 * DAY);
    }
    for (const name of ["weekly-mail", "weekly-mail", "send-mail"]) await work(name);
    expect(mailed.filter(({ to }) => to.startsWith("weekly"))).toMatchObject([
      { subject: "1 unread save in Feedkeep" },
    ]);
    expect((await mailSettingsOf(store.db, reader.id)).weeklyAt).toBe(NOW + 5 * DAY);
  });
});

it.each([
  ["fk-", "https://feeds.example.com/account", "open https://feeds.example.com/account and press"],
  ["", undefined, "type /feedkeep email in your chat and press"],
  ["fk-", undefined, "type /feedkeep email (in Slack, /fk-feedkeep email) in your chat"],
])("says how to stop the weekly mail with the prefix %j and the account page %s", (prefix, accountUrl, words) => {
  const { text, html } = weeklyMail([], 1, prefix, accountUrl);
  expect([text, html]).toEqual([expect.stringContaining(words), expect.stringContaining(words)]);
});
