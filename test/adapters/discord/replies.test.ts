import { describe, expect, it } from "vitest";
import { say } from "../../../src/chat/message.ts";
import { startConnectedAdapter } from "./setup.ts";

const { fake, bot } = await startConnectedAdapter();

describe.concurrent("an interaction", () => {
  it.for(["stored-500", "stored-reset"] as const)("is answered once after a first response met %s", async (fault) => {
    const seat = fake.seat();
    fake.failNextInteraction(seat.account, fault);
    expect((await seat.command("feedkeep help")).text).toBe("Done.");
    expect(bot.asked(seat)).toHaveLength(1);
  });

  it("is left to the process that answered it first", async () => {
    const seat = fake.seat();
    fake.failNextInteraction(seat.account, "answered-elsewhere");
    await expect(seat.command("feedkeep help")).rejects.toThrow("Another process");
    await seat.command("feedkeep help");
    expect(bot.asked(seat)).toHaveLength(1);
  });

  it("gets its file in a message of its own if Discord takes none under Components V2", async () => {
    const seat = fake.seat();
    const file = { name: "feeds.opml", content: "<opml/>" };
    bot.script(seat, { kind: "message", message: say("Your feeds"), file });
    fake.failNextInteraction(seat.account, "no-v2-file");
    expect((await seat.command("feedkeep help")).file).toEqual(file);
  });
});
