import { afterAll, describe, expect, it } from "vitest";
import { startMailServer } from "../../adapters/mail/server.ts";
import { LONG_ARTICLE } from "../../articles/long-article.ts";
import type { Seat } from "../../fakes/chat.ts";
import { until } from "../../until.ts";
import { PLATFORMS, useWorld } from "../../world.ts";

const smtp = await startMailServer();
afterAll(smtp.close);
const world = useWorld({ SMTP_URL: smtp.url, MAIL_FROM: "Feedkeep <feeds@example.com>" });

async function askForCode(seat: Seat) {
  const address = `${seat.account.id}@${seat.account.platform}.example`.toLowerCase();
  const asked = await seat.command("feedkeep email", { address });
  return { address, asked, code: /\d{6}/.exec((await smtp.nth(address, 0)).text)![0] };
}

async function verify(seat: Seat) {
  const { address, asked, code } = await askForCode(seat);
  expect((await seat.submit(await seat.click(asked, "Enter code"), { code })).text).toContain("verified");
  return address;
}

async function saveNew(seat: Seat, tags: string, fields = {}) {
  const made = await world.post(seat, fields);
  await seat.submit(await seat.click(made.post, "Tag"), { tags });
  return made;
}

describe.concurrent.each(PLATFORMS)("on %s", (platform) => {
  const chat = () => world[platform];

  it("mails the whole article, sanitised, once, and only to a verified address", async () => {
    const seat = chat().seat();
    const link = world.site.serve((_, response) =>
      response.end(`<html><body><article>${LONG_ARTICLE}<p onclick="steal()">Hi<script>steal()</script></p></article>`),
    );
    const { post } = await world.post(seat, { link, title: "Locks\r\nBcc: spy@example.com <b>" });
    const more = await seat.click(post, "More");
    expect((await seat.click(more, "Email")).text).toContain("First give me your address");

    const address = await verify(seat);
    expect((await seat.command("feedkeep email", { address: "off" })).buttons).toContain("Remove address");
    smtp.refusals.set(address, [451]);
    expect((await seat.click(more, "Email")).text).toContain("on its way");
    expect((await seat.click(more, "Email")).text).toContain("already");
    const mail = await smtp.nth(address, 1);
    expect(mail.to).toEqual([address]);
    expect(mail.headers).not.toMatch(/^Bcc:/im);
    expect(mail.html).toMatch(/<h2>Part 8<\/h2>.*The very end/s);
    expect(mail.html).not.toContain("steal");
    expect(mail.text).toMatch(/ {4}SELECT o\.\* FROM orders_0.*The very end/s);
    expect(smtp.to(address)).toHaveLength(2);
  });

  it("mails a save from the list, and nothing through a forged id", async () => {
    const [seat, stranger] = [chat().seat(), chat().seat({ elsewhere: true })];
    const [{ entry, post }, address] = await Promise.all([saveNew(seat, ""), verify(seat), verify(stranger)]);
    const more = await seat.click(await seat.command("readlater"), "More");
    expect(more.buttons).toEqual(expect.arrayContaining(["Share", "Email", "Tag", "Mark as read", "Remove"]));
    for (const { raw } of [more, post]) {
      const ref = /"tag:(s?\d+)/.exec(JSON.stringify(raw))![1];
      expect((await stranger.press(`email:${ref}`)).text).toMatch(/not in your library|can't find that post/);
    }
    await seat.click(more, "Email");
    expect((await smtp.nth(address, 1)).text).toContain(entry.word);
  });

  it("takes one address only, and the right code no more after five wrong ones", async () => {
    const seat = chat().seat();
    const two = await seat.command("feedkeep email", { address: "a@example.com, b@example.com" });
    expect(two.text).toContain("is not one e-mail address");
    const { code } = await askForCode(seat);
    const answers = [];
    for (const typed of [..."12345", code]) answers.push((await seat.command("feedkeep email", { code: typed })).text);
    expect(answers.slice(3).join()).toMatch(/1 try left.*last try.*used up/);
  });

  it("says so when the mail server refuses an address", async () => {
    const seat = chat().seat();
    const address = `nobody@${platform}.example`;
    smtp.refusals.set(address, [550]);
    await seat.command("feedkeep email", { address });
    expect((await until("word of it", () => seat.told()[0])).text).toContain("couldn't mail your code");
    expect(world.logs.join()).not.toContain(address);
  });

  it("mails unread saves weekly until that is stopped", async () => {
    const seat = chat().seat();
    const [{ entry }, address] = [await saveNew(seat, ""), await verify(seat)];
    const started = await seat.click(await seat.command("feedkeep email"), "Start weekly mail");
    const { db } = world.bot.core.store;
    await db
      .updateTable("people")
      .set({ weeklyAt: Date.now() })
      .where("email", "=", address)
      .where("weeklyAt", ">", 0)
      .execute();
    expect((await smtp.nth(address, 1)).text).toMatch(new RegExp(`${entry.word}.*To stop this mail`, "s"));

    const stopped = await seat.click(started, "Stop weekly mail");
    const stored = db.selectFrom("people").select("weeklyAt").where("email", "=", address);
    expect(await stored.execute()).toEqual([{ weeklyAt: null }]);
    await seat.click(stopped, "Remove address");
    expect(await stored.execute()).toEqual([]);
  });

  it("links with the other platform by a code that works once", async () => {
    const other = world[platform === "slack" ? "discord" : "slack"];
    const [here, there] = [chat().seat(), other.seat()];
    const [mine, theirs] = await Promise.all([saveNew(here, "one"), saveNew(there, "two")]);
    const [code = ""] = /\w{5}-\w{5}/.exec((await here.command("feedkeep link")).text)!;
    expect((await here.command("feedkeep link", { code })).text).toContain("on the other platform");
    expect((await there.command("feedkeep link", { code })).text).toContain("2 saves");
    expect((await other.seat().command("feedkeep link", { code })).text).toContain("wrong, used or expired");
    expect((await here.command("readlater", { tag: "two" })).text).toContain(theirs.entry.word);
    expect((await there.command("readlater", { tag: "one" })).text).toContain(mine.entry.word);
  });

  it("exports saves as JSON, Markdown and bookmarks, in which text stays text", async () => {
    const seat = chat().seat();
    expect((await seat.command("feedkeep download", { format: "json" })).text).toContain("no saves");
    expect((await seat.command("feedkeep download", { format: "pdf" })).text).toContain("no format called “pdf”");
    const title = 'A [b](c) & "d" < e';
    const { entry } = await saveNew(seat, 'x"y', { title });
    const offer = await seat.click(await seat.command("readlater"), "Manage");
    const file = async (label: string) => (await seat.click(offer, label)).file!.content;
    expect(JSON.parse(await file("JSON")).saves).toMatchObject([
      { title, link: entry.link, tags: ['x"y'], html: entry.html },
    ]);
    expect(await file("Markdown")).toContain(`## [A \\[b\\](c) \\& "d" \\< e](<${entry.link}>)`);
    expect(await file("Bookmarks")).toMatch(
      /^<!DOCTYPE NETSCAPE.*TAGS="x&quot;y">A \[b\]\(c\) &amp; &quot;d&quot; &lt; e<\/A>/s,
    );
  });

  it("forgets a person, but only once they confirm", async () => {
    const seat = chat().seat();
    const [{ entry }, address] = [await saveNew(seat, "mine"), await verify(seat)];
    await seat.click(await seat.command("feedkeep forget"), "Cancel");
    expect((await seat.command("readlater")).text).toContain(entry.word);

    await seat.click(await seat.command("feedkeep forget"), "Erase everything");
    expect((await seat.command("readlater")).text).toContain("Nothing is saved yet");
    const { db } = world.bot.core.store;
    const traces = [
      db.selectFrom("accounts").select("ref").where("ref", "=", seat.account.id),
      db.selectFrom("follows").select("id").where("madeBy", "=", seat.account.id),
      db.selectFrom("people").select("id").where("email", "=", address),
      db.selectFrom("saves").select("id").where("title", "=", entry.title),
    ];
    expect((await Promise.all(traces.map((query) => query.execute()))).flat()).toEqual([]);
    expect((await seat.command("following")).text).toContain("Journal");
  });
});
