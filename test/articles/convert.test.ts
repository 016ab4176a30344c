import { expect, it } from "vitest";
import { articleOfLink } from "../../src/articles/article.ts";
import { type Conversion, runConversion } from "../../src/articles/conversions.ts";
import { convert } from "../../src/articles/convert.ts";
import { redactedCopy, webHtml } from "../../src/articles/formats.ts";
import { textOf } from "../../src/articles/readable.ts";
import { BusyError, MAX_TASKS_EACH } from "../../src/threads/turns.ts";
import { LONG_ARTICLE } from "./long-article.ts";

const long = (end: string) => ({ ...articleOfLink("https://example.com/a"), html: LONG_ARTICLE.repeat(2) + end });

it.each<Conversion>([
  { to: "web", titleLevel: 1 },
  { to: "web", titleLevel: 2 },
  { to: "chat", pageLength: 2900 },
  { to: "mail" },
  { to: "merged", pageHtml: LONG_ARTICLE.repeat(3) },
])("gives the same on a thread as on the event loop, and converts once: $to", async (conversion) => {
  const text = textOf(long("<script>x()</script>"));
  const together = await Promise.all(Array.from({ length: 40 }, (_, i) => convert(text, conversion, `${i % 2}`)));
  expect(together[0]).toEqual(await runConversion({ text, conversion }));
  expect(new Set([...together, await convert(text, conversion, "later")]).size).toBe(1);
});

it("removes a feed's keys from a long article", async () => {
  const copy = await redactedCopy({ ...long("<p>key-of-ada</p>"), secrets: ["key-of-ada"] }, "visitor");
  expect(copy).toEqual(long("<p></p>"));
});

it("refuses a visitor who has too many articles waiting, and serves another", async () => {
  const view = (who: string, n: number) => webHtml(long(`<p>Number ${n}</p>`), 1, who);
  const views = Array.from({ length: MAX_TASKS_EACH }, (_, n) => view("heavy", n));
  const [refused, other] = [view("heavy", 99), view("other", 99)];
  await expect(refused).rejects.toThrow(BusyError);
  expect(await other).toContain("Number 99");
  for (const [n, html] of (await Promise.all(views)).entries()) expect(html).toContain(`<p>Number ${n}</p>`);
});
