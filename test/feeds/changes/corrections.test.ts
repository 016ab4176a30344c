import { expect, it } from "vitest";
import { editDelay } from "../../../src/feeds/changes/corrections.ts";
import { DAY, MINUTE } from "../../../src/time.ts";
import { startPipeline } from "../../pipeline.ts";
import { entry } from "../entry.ts";

const FEED = "https://status.example/feed";

/** A posted entry. `update` serves its next text, and tells when its message is to be edited. */
async function posted(html: string, summary?: string) {
  const pipeline = await startPipeline();
  const { db } = pipeline.store;
  const serve = (text: string, fields = {}) =>
    pipeline.serve(FEED, [entry(2, { html: text, ...(summary && { summary }), ...fields }), entry(1)]);
  await pipeline.follow(FEED);
  await serve(html);
  await pipeline.drain();
  return {
    db,
    async update(text: string, fields = {}) {
      await serve(text, fields);
      const [edit] = await db.selectFrom("chores").select("dueAt").execute();
      const { nextCheckAt } = await db.selectFrom("feeds").select("nextCheckAt").executeTakeFirstOrThrow();
      if (!edit) return "never";
      if (edit.dueAt > nextCheckAt!) return "after the next check";
      await db.deleteFrom("chores").execute();
      return "now";
    },
    summary: async () =>
      (await db.selectFrom("entries").select("summary").where("title", "=", "Title 2").executeTakeFirstOrThrow())
        .summary,
  };
}

it("keeps an edit waiting for the last of many updates, and seldom edits while they keep coming", async () => {
  const { update, summary } = await posted("State 0");
  const edits = [];
  for (let n = 1; n <= 20; n++) edits.push(await update(`State ${n}`));
  expect(edits.flatMap((when, index) => (when === "now" ? index + 1 : []))).toEqual([1, 2, 3, 16]);
  expect([edits.at(-1), await summary()]).toEqual(["after the next check", "State 20"]);
});

it("waits longer as corrections add up, but at most a day", () => {
  expect([4, 80, 1e6].map((count) => editDelay(count, 5 * MINUTE))).toEqual([10 * MINUTE, 50 * MINUTE, DAY]);
});

it("edits an entry that had stopped being corrected only when it changes again", async () => {
  const { db, update } = await posted("State 7");
  await db.updateTable("entries").set({ corrections: 3, rawHash: null }).execute();
  expect([await update("State 7"), await update("State 8")]).toEqual(["never", "after the next check"]);
});

it.each([
  ["paragraphs", (label: string, text: string) => `<p><b>${label}</b> - ${text}</p>`],
  ["one run of text", (label: string, text: string) => `${label} - ${text} `],
])("shows an update that is added at the end, in %s", async (_, block) => {
  let html = block("Investigating", "Mail is late.");
  const { update, summary } = await posted(html, "Mail is late.");
  for (const [label, text] of [
    ["Monitoring", "The queue is draining."],
    ["Resolved", "Mail is on time."],
  ] as const) {
    html += block(label, text);
    expect([await update(html), await summary()]).toEqual(["now", `Mail is late. Latest: ${label} - ${text}`]);
  }
  expect(await update(html, { updated: 5 })).toBe("never");
});

it("takes neither a footer nor the oldest update of a newest-first list for the latest", async () => {
  const [first, second] = ["<p>Investigating - Mail is late.</p>", "<p>Resolved - Mail is on time.</p>"];
  const list = await posted(first);
  await list.update(second + first, { summary: "Resolved" });
  expect(await list.summary()).toBe("Resolved");
  const article = await posted("<p>An essay.</p>", "An essay.");
  expect(await article.update("<p>An essay.</p><p>Join our newsletter.</p>")).toBe("never");
});

it.each([
  ["Last updated: 2026-03-01 10:05 UTC.", "Last updated: 2026-03-01 10:10 UTC.", "never"],
  ["Posted 59 minutes ago.", "Posted an hour ago.", "never"],
  ["Work begins 2026-03-01 10:00:00.", "Work begins 2026-03-01 11:00:00.", "now"],
  ["Updated 3 servers.", "Updated 4 servers.", "now"],
  ["Posted 5 minutes ago by nasa.", "Posted 6 minutes ago by NASA.", "now"],
])("tells a stamp from a correction when “%s” becomes “%s”", async (before, after, edited) => {
  const { update } = await posted(`${before} Mail is late.`);
  expect(await update(`${after} Mail is late.`)).toBe(edited);
});

it("edits nothing when a longer stamp moves the place where the summary is cut", async () => {
  const { update } = await posted("Posted 9 minutes ago. Mail is late in…");
  expect(await update("Posted 10 minutes ago. Mail is late…")).toBe("never");
});
