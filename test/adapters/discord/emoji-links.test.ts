import { describe, expect, it } from "vitest";
import { markdown } from "../../../adapters/discord/render/markdown.ts";
import type { Block, Span } from "../../../src/chat/message.ts";
import { renderedLength } from "../../../src/chat/size.ts";
import { idOf, outgoing } from "../scripted-bot.ts";
import { startConnectedAdapter } from "./setup.ts";

const { fake, bot, platform } = await startConnectedAdapter();
const url = "https://b.example/";
const link = (text: string): Span[] => [{ kind: "link", text, url, strong: true }];
const line = (text: string): Block => ({ kind: "text", text: link(text) });

describe.concurrent("an emoji in a link's label", () => {
  it.for([
    ["🎉 Version two", `🎉 Version two (${url})`],
    ["Version two is out 🎉 at last", `Version two is out (${url}) 🎉 at last`],
    ["🇳🇴 Oslo votes 🏴󠁧󠁢󠁳󠁣󠁴󠁿", `🇳🇴 Oslo votes (${url}) 🏴󠁧󠁢󠁳󠁣󠁴󠁿`],
    ["1️⃣ First steps #️⃣", `1️⃣ First steps (${url}) #️⃣`],
    ["Acme™ opens its doors ©", `Acme™ opens its doors (${url}) ©`],
    ["👩🏽‍💻 At *work* ❤️‍🔥 [a](b)", `👩🏽‍💻 At ∗work∗ (${url}) ❤️‍🔥 [a](b)`],
    ["Ship it :rocket::100:", `Ship it ∶rocket:∶100: (${url})`],
    ["🎉🎉", `🎉🎉 link (${url})`],
  ] as const)("stays visible beside a link that works: %s", async ([title, shown]) => {
    const seat = fake.seat();
    idOf(await platform.sender.send(seat.channel, outgoing([line(title)])));
    expect(seat.posts()[0]!.text).toBe(shown);
    expect((await bot.present(seat, line(title))).text).toBe(shown);
    expect(markdown([{ kind: "text", text: link(title) }], 4000).length).toBeLessThanOrEqual(
      renderedLength(link(title)),
    );
  });

  it("stays in the label in an embed, where it does no harm", async () => {
    const seat = fake.seat();
    idOf(
      await platform.sender.send(
        seat.channel,
        outgoing([line("Out 🎉 now"), { kind: "text", text: "a".repeat(2000) }]),
      ),
    );
    expect(seat.posts()[0]!.text).toContain(`Out 🎉 now (${url})`);
  });

  it("does not hide an unconfirmed message that release 0.1.0 sent", async () => {
    const { account, channel } = fake.seat();
    const id = String(BigInt(channel.id) + 1n);
    const raw = { content: `**[Out 🎉 now :tada:](<${url}>)**` };
    const seat = fake.restoreSeat({ account, channel, posts: [{ id, raw }] });
    const find = (title: string) =>
      platform.sender.find(seat.channel, { outgoing: outgoing([line(title)]), since: Date.now(), after: null });
    expect(await find("Out 🎉 now :tada:")).toMatchObject({ kind: "found", messageId: id });
    expect(await find("Out 🚀 now :tada:")).toEqual({ kind: "absent" });
  });
});
