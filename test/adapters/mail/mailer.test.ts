import { afterAll, afterEach, expect, it } from "vitest";
import { createMailer } from "../../../adapters/mail/mailer.ts";
import { until } from "../../until.ts";
import { OPERATOR_FAULTS, RECIPIENT_FAULTS } from "./replies.ts";
import { startMailServer } from "./server.ts";

const FROM = "Feedkeep <feeds@example.com>";
const server = await startMailServer();
const mailer = createMailer({ url: server.url, from: FROM });
const mail = { subject: "Hello", text: "Grüße", html: "<p>Grüße</p>", id: "abc-1" };
afterAll(server.close);
afterEach(() => {
  Object.assign(server.behaviour, { atRecipient: undefined, afterData: undefined, strictGreeting: false });
});

it("sends text and HTML under the given id", async () => {
  expect(await mailer.send({ ...mail, to: "a@example.com" })).toEqual({ kind: "sent" });
  const [got] = server.to("a@example.com");
  expect(got).toMatchObject({ text: "Grüße", html: "<p>Grüße</p>" });
  expect(got!.headers).toContain("Message-ID: <abc-1@example.com>");
});

it("lets no subject add a header or a recipient", async () => {
  await mailer.send({ ...mail, to: "b@example.com", subject: "Hi\r\nBcc: c@example.com\r\n\r\nbody" });
  const [got] = server.to("b@example.com");
  expect(got!.to).toEqual(["b@example.com"]);
  expect(got!.headers).not.toMatch(/^Bcc:/im);
});

it("tells a passing refusal from a final one", async () => {
  server.refusals.set("d@example.com", [451, 530, 550]);
  expect((await mailer.send({ ...mail, to: "d@example.com" })).kind).toBe("retry");
  expect((await mailer.send({ ...mail, to: "d@example.com" })).kind).toBe("retry");
  expect((await mailer.send({ ...mail, to: "d@example.com" })).kind).toBe("refused");
});

it("asks for another try when the server is down", async () => {
  const gone = await startMailServer();
  await gone.close();
  expect((await createMailer({ url: gone.url, from: FROM }).send({ ...mail, to: "e@example.com" })).kind).toBe("retry");
});

it.concurrent.each(OPERATOR_FAULTS)("blames the operator for %s %s", async (step, reply, remedy) => {
  const own = await startMailServer({ [step]: reply });
  const result = await createMailer({ url: own.url, from: FROM }).send({ ...mail, to: "a@example.org" });
  await own.close();
  expect(result).toEqual({
    kind: "retry",
    reason: expect.stringContaining(reply),
    remedy: expect.stringMatching(remedy),
  });
});

it.concurrent.each(RECIPIENT_FAULTS)("blames the recipient for %s", async (atRecipient) => {
  const own = await startMailServer({ atRecipient });
  const result = await createMailer({ url: own.url, from: FROM }).send({ ...mail, to: "a@example.org" });
  await own.close();
  expect(result).toMatchObject({ kind: "refused", fault: "recipient" });
});

it.each(["552 5.3.4 Message too big", "554 5.7.1 Rejected as spam"])("blames the content for %s", async (reply) => {
  server.behaviour.afterData = reply;
  expect(await mailer.send({ ...mail, to: "a@example.org" })).toMatchObject({ kind: "refused", fault: "content" });
});

it.each([
  ["", undefined, "example.com"],
  ["", "https://feeds.example.net/reader", "feeds.example.net"],
  ["", "http://localhost:3000", "example.com"],
  ["", "http://192.0.2.1", "example.com"],
  ["?name=chosen.example", "https://feeds.example.net", "chosen.example"],
])("greets a strict relay by a proper name (%s, %s)", async (query, publicUrl, name) => {
  server.behaviour.strictGreeting = true;
  const result = await createMailer({ url: server.url + query, from: FROM, publicUrl }).send({
    ...mail,
    to: "f@example.com",
  });
  expect([result.kind, server.seen.greetings.at(-1)]).toEqual(["sent", name]);
});

it("logs in without TLS unless the URL requires it", async () => {
  const own = await startMailServer({ password: "secret" });
  const url = own.url.replace("//", "//bot:secret@");
  const send = (query: string) => createMailer({ url: url + query, from: FROM }).send({ ...mail, to: "g@example.com" });
  expect(await send("?requireTLS=true")).toMatchObject({ kind: "retry", remedy: expect.stringContaining("TLS") });
  expect(own.seen.passwords).toEqual([]);
  expect(await send("")).toEqual({ kind: "sent" });
  await own.close();
});

it.each([
  ["silent-at-recipient", { beforeDataMs: 500, afterDataMs: 60_000 }, "retry"],
  ["silent-after-data", { beforeDataMs: 60_000, afterDataMs: 50 }, "unconfirmed"],
  ["cut-after-data", undefined, "unconfirmed"],
] as const)("knows whether a server that is %s may have the mail", async (stall, timeouts, kind) => {
  const to = `${stall}@example.com`;
  server.stalls.set(to, stall);
  expect((await createMailer({ url: server.url, from: FROM }, timeouts).send({ ...mail, to })).kind).toBe(kind);
  expect(server.to(to)).toHaveLength(kind === "retry" ? 0 : 1);
});

it("gives up at shutdown, and has then handed nothing over", async () => {
  const [to, stop] = ["h@example.com", new AbortController()];
  server.stalls.set(to, "silent-at-recipient");
  const result = mailer.send({ ...mail, to }, { signal: stop.signal });
  await until("the recipient", () => server.seen.recipients.includes(to));
  stop.abort();
  expect((await result).kind).toBe("retry");
});
