import { afterAll, expect, it } from "vitest";
import { createMailer } from "../../../adapters/mail/mailer.ts";
import { startMailServer } from "./server.ts";

const FROM = "Feedkeep <feeds@example.com>";
const server = await startMailServer();
const mailer = createMailer(server.url, FROM);
const mail = { subject: "Hello", text: "Grüße", html: "<p>Grüße</p>", id: "abc-1" };
afterAll(server.close);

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
  expect((await createMailer(gone.url, FROM).send({ ...mail, to: "e@example.com" })).kind).toBe("retry");
});
