import { expect, it } from "vitest";
import { checkMailServer } from "../../../adapters/mail/check.ts";
import { allowsClearTextPassword } from "../../../adapters/mail/server-settings.ts";
import { OPERATOR_FAULTS, RECIPIENT_FAULTS } from "./replies.ts";
import { type Behaviour, startMailServer } from "./server.ts";

async function check(behaviour: Behaviour, login = "") {
  const server = await startMailServer(behaviour);
  const result = await checkMailServer({
    url: server.url.replace("//", `//${login}`),
    from: "Feeds <feeds@example.net>",
  });
  await server.close();
  expect(server.seen.data).toBe(0);
  return { ...result, recipients: server.seen.recipients };
}

it.concurrent.each(OPERATOR_FAULTS.filter(([step]) => step === "atRecipient"))(
  "finds %s %s",
  async (_, atRecipient, remedy) => {
    expect(await check({ atRecipient })).toMatchObject({ kind: "failed", remedy: expect.stringMatching(remedy) });
  },
);

it.concurrent.each(RECIPIENT_FAULTS)("sees no fault in %s", async (atRecipient) => {
  expect((await check({ atRecipient })).kind).toBe("ok");
});

it("logs in, greets properly, and names a recipient outside the sender's domain", async () => {
  expect(await check({ password: "right", strictGreeting: true }, "bot:right@")).toEqual({
    kind: "ok",
    checked: "envelope",
    recipients: ["postmaster@example.com", "feeds@example.net"],
  });
});

it.each(["bot:wrong@", ""])("finds a wrong or missing login (%s)", async (login) => {
  expect(await check({ password: "right" }, login)).toMatchObject({
    remedy: expect.stringContaining("user and password"),
  });
});

it.each([
  ["smtp://bot:pw@mail.example.com:587", true],
  ["smtp://bot:pw@mail.example.com?requireTLS=false", true],
  ["smtp://bot:pw@mail.example.com?requireTLS=true&ignoreTLS=true", true],
  ["smtp://bot:pw@127.0.0.1.example.com", true],
  ["smtp://bot:pw@mail.example.com:587?requireTLS=true", false],
  ["smtps://bot:pw@mail.example.com", false],
  ["smtp://mail.example.com", false],
  ["smtp://bot:pw@localhost", false],
  ["smtp://bot:pw@[::1]:25", false],
])("knows whether %s can expose its password", (url, expected) => {
  expect(allowsClearTextPassword(url)).toBe(expected);
});

it("names a certificate that cannot be trusted", async () => {
  expect(await check({ tls: true })).toMatchObject({ remedy: expect.stringContaining("valid certificate") });
});
