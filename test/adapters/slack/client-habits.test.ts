import { afterAll, describe, expect, it } from "vitest";
import { createSlack } from "../../../adapters/slack/platform.ts";
import type { Reply } from "../../../src/chat/bot.ts";
import { type Block, say } from "../../../src/chat/message.ts";
import { startFakeSlack } from "../../fakes/slack/index.ts";
import { until } from "../../until.ts";
import { buttons, idOf, outgoing, ScriptedBot } from "../scripted-bot.ts";
import { options, reply } from "./script.ts";

const bot = new ScriptedBot();
const slack = await startFakeSlack({ catalog: bot });
const platform = createSlack({ ...options, ...slack.tokens });
void platform.listen(bot);

afterAll(async () => {
  await platform.close();
  await slack.close();
  expect(slack.violations).toEqual([]);
});

const form: Reply = {
  kind: "form",
  form: { id: "tags", title: "Tags", submit: "Save", fields: [{ kind: "text", name: "tags", label: "Tags" }] },
};

describe.concurrent("typed emoji", () => {
  it.for([
    'include:🚀 name:"Big launch🎉" text:👍🏽❤️ exclude:/🚀|🎉/',
    "at 12:30:45 a:b:c include:/(?:x:)/ exclude:bug: name::our-logo: https://a.example/:rocket:/feed",
  ])("arrive in a command as they were typed: %s", async (text) => {
    const seat = slack.seat();
    await seat.type(`/follow ${text}`);
    expect(bot.asked(seat)[0]!.input).toEqual({ kind: "typed", name: "follow", text });
  });

  it("arrive in a form as they were typed", async () => {
    const seat = slack.seat();
    const panel = await bot.present(seat, buttons("open"));
    bot.script(seat, (input) => (input.kind === "form" ? reply(say(input.values.tags!)) : form));
    expect((await seat.submit(await seat.click(panel, "open"), { tags: "🚀, up👍🏽" })).text).toBe("🚀, up👍🏽");
  });
});

describe.concurrent("an answer that outlasts its trigger", () => {
  it.for([
    ["form", form, { form: { tags: "" } }],
    ["refusal", reply(say("Members only.")), { text: "Members only." }],
  ] as const)("fills a placeholder with a %s", async ([, late, shown]) => {
    const seat = slack.seat();
    const panel = await bot.present(seat, buttons("open"));
    bot.script(seat, async () => {
      await until("the placeholder", () => slack.openViews(seat.account) > 0);
      slack.expire(seat.account);
      return late;
    });
    expect(await seat.click(panel, "open")).toMatchObject({ ...shown, edits: 1 });
  });
});

describe.concurrent("a post", () => {
  const url = "https://a.example/a_b?c=1&d=2";
  const link: Block = { kind: "text", text: [{ kind: "url", url }] };
  const marked = "<https://a.example/a_b?c=1&amp;d=2>";

  async function send(blocks: Block[], preview: boolean) {
    const seat = slack.seat();
    const post = outgoing([], { message: { blocks, preview } });
    const id = idOf(await platform.sender.send(seat.channel, post));
    return { sent: seat.posts()[0]!, seat, edit: () => platform.sender.edit(seat.channel, id, post) };
  }

  it("is plain text where it is to be previewed and has no buttons, and can be edited", async () => {
    const { sent, edit } = await send([{ kind: "text", text: "New & good" }, link], true);
    expect(sent.raw).toMatchObject({ text: `New &amp; good\n${marked}`, mrkdwn: "true", unfurl_links: "true" });
    expect(sent.raw.blocks).toBeUndefined();
    expect(await edit()).toEqual({ kind: "done" });
  });

  it("has the link in its text and in mrkdwn where it has buttons", async () => {
    const { sent } = await send([link, buttons("save")], true);
    expect(sent.raw).toMatchObject({ text: `A title ${marked}`, mrkdwn: "true" });
    expect(sent.raw.blocks).toMatchObject([{ text: { type: "mrkdwn", text: marked } }, { type: "actions" }]);
  });

  it("keeps previews off when it is edited", async () => {
    const { seat, edit } = await send([link], false);
    await edit();
    expect(seat.posts()[0]!.raw).toMatchObject({ unfurl_links: "false", unfurl_media: "false" });
  });

  it("shows a button's emoji, and leaves a name in colons as text", async () => {
    const save = { kind: "button", id: "a", label: "Save", emoji: "🔖" } as const;
    const { sent } = await send(
      [
        { kind: "controls", controls: [save] },
        { kind: "heading", text: "a :x: b" },
      ],
      false,
    );
    expect(sent).toMatchObject({ buttons: ["Save"], text: "a :x: b" });
  });
});
