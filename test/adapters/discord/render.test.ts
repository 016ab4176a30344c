import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { cardEmbed } from "../../../adapters/discord/render/card.ts";
import { escapeTitle } from "../../../adapters/discord/render/escape.ts";
import { markdown } from "../../../adapters/discord/render/markdown.ts";
import { renderPost } from "../../../adapters/discord/render/post.ts";
import { renderPrivate } from "../../../adapters/discord/render/private.ts";
import type { Block, Card, Span, Text } from "../../../src/chat/message.ts";
import { renderedLength } from "../../../src/chat/size.ts";
import { messageFaults } from "../../fakes/discord/limits.ts";
import { readMarkdown, readTitle } from "../../fakes/discord/shown.ts";

const render = (text: Text, preview = false) => markdown([{ kind: "text", text }], 4000, { preview });
const check = <T>(values: fc.Arbitrary<T>, holds: (value: T) => void, numRuns = 500) =>
  fc.assert(
    fc.property(values, (value) => void holds(value)),
    { seed: 7, numRuns },
  );

const pieces = [
  ..."*_~`|\\[]()<>#-+:@.\n a1😀",
  "```",
  "-# ",
  "1. ",
  "<@1>",
  "<t:1:R>",
  ":x:",
  "@here ",
  " https://a.example/a_b_ ",
];
const hostile = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 30 });
const url = fc.constantFrom("https://a.example/x", "https://a.example/a_(b)");
const span: fc.Arbitrary<Span> = fc.oneof(
  hostile,
  fc.record({ kind: fc.constantFrom("strong", "emphasis", "code"), text: hostile }),
  fc.record({ kind: fc.constant("link"), text: hostile, url, strong: fc.boolean() }),
  fc.record({ kind: fc.constant("url"), url }),
);

describe("Discord's markdown", () => {
  it("shows any text as it is", () => {
    check(hostile, (text) => expect(readMarkdown(render(text))).toBe(text.trim()));
  });

  it("shows any title as it is, and an ordinary one without backslashes", () => {
    const titles = hostile.map((text) => text.replace(/\n|https:/g, ""));
    check(titles, (title) => expect(readTitle(escapeTitle(title))).toBe(title));
    expect(escapeTitle("[v2] snake_case_names | SELECT * at 10:30:15")).toBe(
      "[v2] snake_case_names | SELECT * at 10:30:15",
    );
  });

  it("keeps any code inside its fence", () => {
    check(hostile, (text) =>
      expect(readMarkdown(markdown([{ kind: "code", text: `a${text}`, language: "sql" }], 4000))).toBe(`a${text}`),
    );
  });

  it("lets no label break out of its link", () => {
    check(hostile, (text) => {
      const shown = readMarkdown(render([{ kind: "link", text: `a${text}`, url: "https://b.example/" }]));
      expect(shown).toMatch(/^a.* \(https:\/\/b\.example\/\)( ?😀.*)?$/u);
      expect(shown).not.toContain("](https://b.example/)");
    });
  });

  it.each(["[PATCH] use snake_case in C# (again)", "std::vector<int> | a ~ b", "C:\\Users at 10:30:15", "_why"])(
    "leaves the label %s alone",
    (text) => {
      expect(render([{ kind: "link", text, url: "https://b.example/" }])).toBe(`[${text}](<https://b.example/>)`);
    },
  );

  it("is never longer than its renderedLength", () => {
    check(
      fc.array(span, { maxLength: 5 }),
      (text) => expect(render(text).length).toBeLessThanOrEqual(renderedLength(text)),
      2000,
    );
  });

  it("is never longer than its renderedLength in a block that marks each line", () => {
    const text = "a\nb\rc\n".repeat(20);
    for (const block of [
      { kind: "note", text } as const,
      { kind: "quote", text } as const,
      { kind: "list" as const, items: [text] },
    ]) {
      expect(markdown([block], Number.POSITIVE_INFINITY).length).toBeLessThanOrEqual(renderedLength(text));
    }
  });

  it("previews only an address that is given as one", () => {
    const text: Text = ["See https://a.example/a_b. ", { kind: "url", url: "https://b.example/v" }, "|new"];
    expect(render(text, true)).toBe("See <https://a.example/a_b>. https://b.example/v \\|new");
    expect(renderPost({ blocks: [{ kind: "text", text }], preview: true }, []).flags).toBe(0);
    expect(renderPost({ blocks: [{ kind: "text", text }] }, []).flags).toBe(4);
  });

  it("closes a fence and a link that it has to cut", () => {
    expect(markdown([{ kind: "code", text: "x".repeat(99) }], 20)).toBe("```\nxxxxxxxxxxx…\n```");
    expect(
      markdown([{ kind: "text", text: [{ kind: "link", text: "y".repeat(99), url: "https://a.example/" }] }], 30),
    ).toBe("[yyyyy…](<https://a.example/>)");
  });
});

describe("Discord's messages", () => {
  const long = fc.tuple(hostile, fc.constantFrom(1, 1, 40, 200)).map(([text, times]) => text.repeat(times));
  const address = fc.option(
    fc.oneof(
      url,
      hostile,
      long.map((path) => `https://a.example/${path}`),
    ),
  );
  const card: fc.Arbitrary<Card> = fc.record({
    kind: fc.constant("card"),
    ...{
      feed: long.map((name) => `a${name}`),
      title: fc.option(long),
      summary: fc.option(long),
      author: fc.option(long),
    },
    ...{ feedUrl: address, url: address, image: address, at: fc.option(fc.maxSafeInteger()) },
    audio: fc.option(fc.record({ url, seconds: fc.option(fc.nat()) })),
  });
  const choices = fc.array(fc.record({ label: long, value: hostile }), { maxLength: 30 });
  const control = fc.oneof(
    fc.record({ kind: fc.constant("button"), id: fc.constantFrom("a", "b", "c".repeat(101)), label: long }),
    fc.record({ kind: fc.constant("link"), url: address.map(String), label: hostile }),
    fc.record({ kind: fc.constant("menu"), id: fc.uuid(), placeholder: hostile, choices }),
  );
  const block: fc.Arbitrary<Block> = fc.oneof(
    card,
    fc.constant({ kind: "divider" } as const),
    fc.record({ kind: fc.constantFrom("text", "note", "quote", "code", "heading"), text: long }),
    fc.record({ kind: fc.constant("list"), items: fc.array(fc.array(span)) }),
    fc.record({ kind: fc.constant("controls"), controls: fc.array(control, { maxLength: 7 }) }),
  );

  it("stay within every limit, whatever they are given", () => {
    check(
      fc.array(block, { maxLength: 20, size: "max" }),
      (rest) => {
        const blocks: Block[] = [{ kind: "text", text: "Hello" }, ...rest];
        expect([...messageFaults(renderPost({ blocks }, [])), ...messageFaults(renderPrivate({ blocks }))]).toEqual([]);
      },
      40,
    );
  });

  it("offer a podcast's audio with its length", () => {
    const episode = { ...fc.sample(card, { seed: 1, numRuns: 1 })[0]!, title: "One", summary: "Talk." };
    const { description } = cardEmbed({ ...episode, audio: { url: "https://a.example/1.mp3", seconds: 4500 } });
    expect(readMarkdown(description!)).toBe("Talk.\n\nListen (1 h 15 min) (https://a.example/1.mp3)");
  });
});
