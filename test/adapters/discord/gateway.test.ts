import { describe, expect, it, type TestContext } from "vitest";
import type { DiscordOptions } from "../../../adapters/discord/platform.ts";
import { checkDiscordToken, inviteLink } from "../../../adapters/discord/setup.ts";
import { say } from "../../../src/chat/message.ts";
import { startFakeDiscord } from "../../fakes/discord/index.ts";
import { until } from "../../until.ts";
import { buttons, ScriptedBot } from "../scripted-bot.ts";
import { adapterFor, startConnectedAdapter } from "./setup.ts";

const { fake, bot, platform } = await startConnectedAdapter();

describe.concurrent("Discord's interactions", () => {
  it("registers subcommands, permissions and message commands, for servers and DMs", () => {
    expect(fake.commands()).toMatchObject([
      {
        name: "follow",
        default_member_permissions: "16",
        contexts: [0, 1],
        options: [{ autocomplete: true }, { type: 7 }],
      },
      {
        name: "feedkeep",
        options: [
          { type: 1, name: "help" },
          { type: 1, name: "import", options: [{ type: 11 }] },
        ],
      },
      { name: "Save for later", type: 3 },
    ]);
  });

  it("passes on options and attachments", async () => {
    const seat = fake.seat({ channel: "direct" });
    await seat.command("follow", { url: "notes.example", channel: "<#123>" });
    await seat.command("feedkeep import", { file: { name: "feeds.opml", content: "<opml/>" } });
    const [follow, upload] = bot.asked(seat).map(({ input }) => input);
    expect(follow).toEqual({
      kind: "command",
      name: "follow",
      values: { url: "notes.example", channel: "123" },
      files: {},
    });
    expect(upload).toMatchObject({ name: "feedkeep import", files: { file: { name: "feeds.opml", size: 7 } } });
  });

  it("suggests at most 25 choices", async () => {
    const choices = await fake.seat().suggest("follow", "url", "no");
    expect(choices).toHaveLength(25);
    expect(choices[0]).toEqual({ name: "follow url no 0", value: "0" });
  });

  it("shows progress beside a panel, and then updates the panel", async () => {
    const seat = fake.seat();
    const panel = await bot.present(seat, buttons("check"));
    bot.script(seat, (_, caller) => {
      for (const step of [1, 2, 3]) caller.progress(say(`Step ${step}`));
      return { kind: "update", message: say("Checked") };
    });
    expect(await seat.click(panel, "check")).toMatchObject({ id: panel.id, text: "Checked" });
    expect(seat.progress()).toMatchObject([{ text: expect.stringContaining("Step 1") }]);
    await until("the progress to go", () =>
      fake.requests.some((line) => /^DELETE/.test(line) && line.endsWith(seat.progress()[0]!.id)),
    );
  });

  it("updates its own note in a DM", async () => {
    const seat = fake.seat({ channel: "direct" });
    await platform.sender.sendPrivate(seat.account, { blocks: [buttons("undo")] });
    bot.script(seat, { kind: "update", message: say("Undone") });
    await seat.click(seat.told()[0]!, "undo");
    expect(seat.told()).toMatchObject([{ text: "Undone" }]);
  });
});

describe.concurrent("Discord's gateway", () => {
  async function connect({ onTestFinished }: TestContext, shards = 1, options: Partial<DiscordOptions> = {}) {
    const fake = await startFakeDiscord({ shards });
    const [bot, platform] = [new ScriptedBot(), adapterFor(fake, options)];
    onTestFinished(() => platform.close().then(fake.close));
    const listening = platform.listen(bot);
    await until("the connection", fake.connected);
    return { fake, bot, platform, listening };
  }

  it("answers a redelivered interaction once", async (context) => {
    const { fake, bot } = await connect(context);
    const seat = fake.seat();
    fake.redeliver(true);
    await seat.command("feedkeep help");
    expect(bot.asked(seat)).toHaveLength(1);
    expect(fake.violations).toEqual([]);
  });

  it("keeps the deadline and says so when a form is slow", async (context) => {
    const { fake, bot } = await connect(context);
    const seat = fake.seat();
    bot.script(seat, async () => {
      await until("an acknowledgement", () => fake.requests.some((line) => line.endsWith("/callback")));
      return { kind: "form", form: { id: "f", title: "Late", submit: "Go", fields: [] } };
    });
    expect((await seat.press("open")).text).toContain("try again");
  });

  it("opens as many shards as Discord advises", async (context) => {
    const { fake } = await connect(context, 2);
    expect((await fake.seat({ elsewhere: true }).command("feedkeep help")).text).toBe("Done.");
    expect(fake.shards()).toEqual([0, 1]);
  });

  it("leaves registering to the process with shard 0", async (context) => {
    const { fake } = await connect(context, 2, { shards: { ids: [1], count: 2 } });
    expect((await fake.seat({ elsewhere: true }).press("anything")).text).toBe("Done.");
    expect([fake.shards(), fake.commands()]).toEqual([[1], []]);
  });

  it("tells being removed from a server from that server's outage, and notices being invited back", async (context) => {
    const { fake, bot } = await connect(context);
    const { home, elsewhere } = fake.servers;
    await until("both servers", () => bot.events.length === 2);
    fake.dispatch(home, "GUILD_DELETE", { id: home, unavailable: true });
    fake.removeBot(elsewhere);
    fake.inviteBot(elsewhere);
    await until("the return", () => bot.events.length >= 4);
    expect(bot.events.slice(2)).toMatchObject([
      { kind: "access-lost", server: elsewhere },
      { kind: "access-restored", server: elsewhere },
    ]);
  });

  it("survives an event that the SDK cannot read", async (context) => {
    const { fake } = await connect(context);
    await fake.seat().command("feedkeep help");
    fake.dispatch(fake.servers.home, "GUILD_ROLE_UPDATE", { guild_id: fake.servers.home });
    expect((await fake.seat().command("feedkeep help")).text).toBe("Done.");
  });

  it("stops when the token is withdrawn while it runs", async (context) => {
    const { fake, listening } = await connect(context);
    fake.disconnect(4004);
    await expect(listening).rejects.toThrow("DISCORD_TOKEN");
  });

  it("closes during an outage", async (context) => {
    const { fake, platform, listening } = await connect(context);
    await fake.setDown(true);
    await platform.close();
    await expect(listening).resolves.toBeUndefined();
  });
});

describe.concurrent("setting up Discord", () => {
  it("tells a good token from a bad one and from an outage", async () => {
    const own = await startFakeDiscord();
    expect(await checkDiscordToken(own)).toMatchObject({
      kind: "ok",
      applicationId: own.applicationId,
      botName: "Feedkeep",
    });
    for (const token of ["wrong", "two\nlines"])
      expect(await checkDiscordToken({ ...own, token })).toEqual({ kind: "bad-token" });
    await own.close();
    expect(await checkDiscordToken(own)).toMatchObject({ kind: "unreachable" });
  });

  it("asks for the permissions that the bot uses and no others", async () => {
    const { PermissionsBitField } = await import("discord.js");
    const asked = BigInt(new URL(inviteLink("1")).searchParams.get("permissions")!);
    expect(new PermissionsBitField(asked).toArray().join(" ")).toBe(
      "ViewChannel SendMessages EmbedLinks ReadMessageHistory MentionEveryone Connect ManageWebhooks CreatePublicThreads SendMessagesInThreads",
    );
  });
});
