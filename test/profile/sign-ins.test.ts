import { expect, it } from "vitest";
import { ensurePerson } from "../../src/people/people.ts";
import { createSignInLink, findTokenOwner, pruneSignIns, redeemLink } from "../../src/profile/sign-ins.ts";
import { DAY, MINUTE } from "../../src/time.ts";
import { memoryStore } from "../store/memory.ts";

async function linked() {
  const { db } = await memoryStore();
  const personId = await ensurePerson(db, { platform: "discord", server: "", id: "1" }, 0);
  const link = (await createSignInLink(db, personId, "https://example.com", 0)).split("/").at(-1)!;
  return { db, personId, link, rows: () => db.selectFrom("signIns").selectAll().execute() };
}

it("takes a link for ten minutes, and never as a cookie", async () => {
  const { db, link } = await linked();
  expect(await findTokenOwner(db, "browser", link, 0)).toBeNull();
  expect(await redeemLink(db, link, 10 * MINUTE)).toBeNull();
  expect(await redeemLink(db, link, 10 * MINUTE - 1)).not.toBeNull();
});

it("keeps a browser signed in for thirty days, which its cookie cannot renew", async () => {
  const { db, personId, link, rows } = await linked();
  const cookie = (await redeemLink(db, link, 0))!;
  expect(await redeemLink(db, cookie, 0)).toBeNull();
  await pruneSignIns(db, 30 * DAY - 1);
  expect(await findTokenOwner(db, "browser", cookie, 30 * DAY - 1)).toBe(personId);
  expect(await findTokenOwner(db, "browser", cookie, 30 * DAY)).toBeNull();
  await pruneSignIns(db, 30 * DAY);
  expect(await rows()).toEqual([]);
});

it("stores neither a link nor a cookie", async () => {
  const { db, link, rows } = await linked();
  expect(JSON.stringify(await rows())).not.toContain(link);
  const cookie = await redeemLink(db, link, 0);
  expect(JSON.stringify(await rows())).not.toContain(cookie);
});
