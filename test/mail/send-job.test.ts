import { expect, it, onTestFinished } from "vitest";
import { createMailer } from "../../adapters/mail/mailer.ts";
import { MAIL_TIMEOUTS } from "../../src/mail/mailer.ts";
import { queueMail } from "../../src/mail/queue.ts";
import { sendMailJob } from "../../src/mail/send-job.ts";
import { ensurePerson } from "../../src/people/people.ts";
import { type Behaviour, startMailServer } from "../adapters/mail/server.ts";
import { memoryStore } from "../store/memory.ts";
import { until } from "../until.ts";

const to = "reader@example.org";

/** One queued mail, and the job that sends it to a real server. */
async function queued(behaviour?: Behaviour) {
  const [store, server] = await Promise.all([memoryStore(), startMailServer(behaviour)]);
  onTestFinished(async () => void (await Promise.all([store.close(), server.close()])));
  await store.write(async (db) => {
    const person = await ensurePerson(db, { platform: "discord", server: "", id: "1" }, 0);
    await queueMail(db, person, { kind: "written", to, subject: "Hi", text: "Hi", html: "Hi" }, "hi", 0);
  });
  const [told, logged]: [string[], string[]] = [[], []];
  const sendPrivate = async (_: unknown, message: unknown) => told.push(JSON.stringify(message)) && { kind: "done" };
  const log = { warn: (fields: object) => logged.push(JSON.stringify(fields)) };
  const context = { store, log, platforms: new Map([["discord", { sender: { sendPrivate } }]]) } as any;
  const job = sendMailJob(context, createMailer({ url: server.url, from: "feeds@example.com" }));
  const row = () => store.db.selectFrom("mails").selectAll().executeTakeFirstOrThrow();
  /** Runs the job as if the mail's time had come. */
  async function run(signal = new AbortController().signal, slot?: any) {
    await store.write((db) => db.updateTable("mails").set({ dueAt: 0 }).where("dueAt", "is not", null).execute());
    await job.run(String((await row()).id), signal, slot);
  }
  return { server, told, logged, row, run };
}

it.each<Behaviour>([
  { atRecipient: "553 5.7.1 <feeds@example.com>: Sender address rejected: not owned by user bot" },
  { afterData: "554 Message rejected: Email address is not verified." },
])("keeps a mail until the operator has mended the sender: %o", async (behaviour) => {
  const { server, told, logged, run } = await queued({ ...behaviour });
  await run();
  expect([told, logged]).toEqual([[], [expect.stringContaining("Set MAIL_FROM")]]);
  Object.assign(server.behaviour, { atRecipient: undefined, afterData: undefined });
  await run();
  expect([told, server.to(to).length]).toEqual([[], 1]);
});

it.each<[Behaviour, boolean]>([
  [{ atRecipient: "550 5.1.1 User unknown" }, true],
  [{ afterData: "552 5.3.4 Message too big" }, false],
  [{ atRecipient: "554 5.7.1 Relay access denied" }, false],
])("asks the reader to check the address only when it is at fault: %o", async (behaviour, isAsked) => {
  const { told, row, run } = await queued(behaviour);
  // The fault is lasting, so every attempt is made.
  while ((await row()).dueAt !== null) await run();
  expect(told.map((text) => text.includes("address"))).toEqual([isAsked]);
});

it("sends no copy when the connection breaks after the data", async () => {
  const { server, told, run } = await queued();
  server.stalls.set(to, "cut-after-data");
  await run();
  await run();
  expect([server.to(to).length, told]).toEqual([1, [expect.stringContaining("never confirmed")]]);
});

it("holds its claim but not its slot while the server is silent, and ends at shutdown without a copy", async () => {
  const { server, told, row, run } = await queued();
  server.stalls.set(to, "silent-after-data");
  const stop = new AbortController();
  let isReleased = false;
  const running = run(stop.signal, { release: () => (isReleased = true) });
  await until("the slot", () => isReleased && server.to(to)[0]);
  expect((await row()).dueAt).toBeGreaterThan(Date.now() + MAIL_TIMEOUTS.afterDataMs);
  stop.abort();
  await running;
  expect(told).toEqual([]);
  await run();
  expect([server.to(to).length, told]).toEqual([1, [expect.stringContaining("never confirmed")]]);
});

it("sends no copy when the claim of a process that had handed the mail over runs out", async () => {
  const { server, row, run } = await queued();
  server.stalls.set(to, "silent-after-data");
  const first = run();
  await until("the hand-over", async () => (await row()).letter?.includes("handedOver"));
  await run();
  await server.close();
  await first;
  expect([server.seen.data, (await row()).dueAt]).toEqual([1, null]);
});
