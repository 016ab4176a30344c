import { expect, it } from "vitest";
import { ensurePerson } from "../../src/people/people.ts";
import { createSignInLink, findTokenOwner, pruneSignIns, signIn } from "../../src/profile/sign-ins.ts";
import { DAY, MINUTE } from "../../src/time.ts";
import { memoryStore } from "../store/memory.ts";

async function linked() {
  const store = await memoryStore();
  const { db } = store;
  const personId = await ensurePerson(db, { platform: "discord", server: "", id: "1" }, 0);
  const link = (await createSignInLink(db, personId, "https://example.com", 0)).split("/").at(-1)!;
  return { store, db, personId, link, rows: () => db.selectFrom("signIns").selectAll().execute() };
}

it("takes a link for ten minutes, and never as a cookie", async () => {
  const { store, db, link } = await linked();
  expect(await findTokenOwner(db, "browser", link, 0)).toBeNull();
  expect(await signIn(store, link, 10 * MINUTE)).toBeNull();
  expect(await signIn(store, link, 10 * MINUTE - 1)).not.toBeNull();
});

it("keeps a browser signed in for thirty days, which its cookie cannot renew", async () => {
  const { store, db, personId, link, rows } = await linked();
  const cookie = (await signIn(store, link, 0))!;
  expect(await signIn(store, cookie, 0)).toBeNull();
  await pruneSignIns(db, 30 * DAY - 1);
  expect(await findTokenOwner(db, "browser", cookie, 30 * DAY - 1)).toBe(personId);
  expect(await findTokenOwner(db, "browser", cookie, 30 * DAY)).toBeNull();
  await pruneSignIns(db, 30 * DAY);
  expect(await rows()).toEqual([]);
});

it("stores neither a link nor a cookie", async () => {
  const { store, link, rows } = await linked();
  expect(JSON.stringify(await rows())).not.toContain(link);
  const cookie = await signIn(store, link, 0);
  expect(JSON.stringify(await rows())).not.toContain(cookie);
});

it("ends a browser's former session when it signs in again, but not for a used link", async () => {
  const { store, db, personId, link } = await linked();
  const former = (await signIn(store, link, 0))!;
  await signIn(store, link, 0, former);
  expect(await findTokenOwner(db, "browser", former, 0)).toBe(personId);
  await signIn(store, (await createSignInLink(db, personId, "https://example.com", 0)).split("/").at(-1)!, 0, former);
  expect(await findTokenOwner(db, "browser", former, 0)).toBeNull();
});
