import { expect, it } from "vitest";
import { renderPost } from "../../adapters/discord/render/post.ts";
import { renderPost as renderForSlack } from "../../adapters/slack/render/message.ts";
import type { Card } from "../../src/chat/message.ts";
import type { FollowOptions } from "../../src/options/options.ts";
import type { Post } from "../../src/posts/load.ts";
import { FALLBACK_LAYOUTS } from "../../src/posts/render/layouts.ts";
import { messageFaults } from "../fakes/discord/limits.ts";
import { messageFault } from "../fakes/slack/limits.ts";

const url = "https://kiln.example/a";
const CARD: Card = {
  kind: "card",
  feed: "Kiln",
  feedUrl: null,
  title: "A *b*",
  url,
  summary: "Short",
  author: null,
  at: 60_000,
  image: `${url}.png`,
  audio: null,
  color: "#0000ff",
};

function layOut(options: FollowOptions, card: Partial<Card> = {}) {
  const post = { id: 1, lead: [], categories: ["x", "y"], options } as unknown as Post;
  return FALLBACK_LAYOUTS[0]!(post, { ...CARD, ...card });
}
const embed = (options: FollowOptions, card?: Partial<Card>) => renderPost(layOut(options, card), []).embeds[0]!;

it.each([
  ["a**{title}**b", "a**A \\*b\\***b"],
  ["~~*{feed}*~~ `{title}`", "~~*Kiln*~~ `A *b*`"],
  ["# [**{feed}**]({link})", `### **[Kiln](<${url}>)**`],
  ["[Find](https://s.example/?q={categories})", "[Find](<https://s.example/?q=x%2C%20y>)"],
  ["[{feed}]: {link}", `\\[Kiln\\]: <${url}>`],
  ["One\nby {author}\nTwo {author}{feed}", "One\nTwo Kiln"],
  ["> {summary}\n{date}", "> Short\n<t:60:f>"],
  ["3. a\n   - b\n4. c\nEnd", "3. a\n   - b\n4. c\n\nEnd"],
  ["```js\n{title}\n```", "```js\nA *b*\n```"],
  ["<b>{feed}</b> <@1>", "\\<b>Kiln\\</b> \\<@1>"],
])("shows the template %j", (template, shown) => {
  expect(embed({ template }).description).toBe(shown);
});

it("lets no value but the link be an address", () => {
  expect(embed({ template: "[Go]({title})" }, { title: "https://evil.example/" }).description).toBe("Go");
});

it("keeps the picture and the bar, and adds the whole text with style:full", () => {
  expect(embed({ template: "{feed}", style: "full" }, { body: [{ kind: "list", items: ["a"] }] })).toEqual({
    color: 255,
    description: "Kiln\n- a",
    image: { url: CARD.image },
  });
});

it("is a plain message with the styles compact and link", () => {
  expect(renderPost(layOut({ template: "*{feed}*", style: "compact" }), [])).toMatchObject({
    content: "*Kiln*",
    embeds: [],
  });
  expect(renderPost(layOut({ template: "{feed}", style: "link" }), []).content).toBe(`Kiln\n\n${url}`);
});

it("gives way to the card when no line is left", () => {
  expect(embed({ template: "by {author}" }).description).toBe("Short");
});

it("keeps the lines below a text that is too long", () => {
  const body = Array.from({ length: 30 }, () => ({ kind: "text", text: "word ".repeat(60) }) as const);
  expect(embed({ template: "{text}\nFrom {feed}" }, { body }).description).toMatch(/Read the rest.*\n\nFrom Kiln$/);
});

it.each([undefined, "compact", "link"] as const)("fits both platforms at its longest, with the style %s", (style) => {
  const card = { summary: "*\n".repeat(140), url: url + "a".repeat(1900) };
  for (const template of [
    "{summary}\n\n".repeat(20),
    "- {link}\n".repeat(20),
    "a\n\n".repeat(330),
    "*a* ".repeat(250),
  ]) {
    const message = layOut({ template, style }, card);
    expect(messageFaults(renderPost(message, []))).toEqual([]);
    const forSlack = renderForSlack({ message, title: "A", pings: [], key: "k", categories: [] }, "");
    expect(messageFault(forSlack)).toBeUndefined();
    expect(JSON.stringify(forSlack)).toContain("Save");
    expect(JSON.stringify(forSlack.blocks).length).toBeLessThan(13_000);
  }
});

it("falls back to the template without its picture, and then to one line", () => {
  const post = { id: 1, lead: [], categories: [], options: { template: "Own words" } } as unknown as Post;
  const forms = FALLBACK_LAYOUTS.map((layout) => JSON.stringify(renderPost(layout(post, CARD), [])));
  expect(forms.map((json) => [json.includes("Own words"), json.includes(".png")])).toEqual([
    [true, true],
    [true, false],
    [false, false],
    [false, false],
  ]);
});

it.each([
  [1200, "image"],
  [100, "section"],
])("shows a picture that is %i pixels wide in Slack's block %s, under the text", (width, type) => {
  const message = layOut(
    { template: "{feed}", buttons: false },
    { pictures: [{ url: CARD.image!, width, height: 100 }] },
  );
  const { blocks } = renderForSlack({ message, title: "A", pings: [], key: "k", categories: [] }, "");
  expect(blocks.map((block) => block.type)).toEqual(["rich_text", type]);
});
