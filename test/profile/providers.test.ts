import { expect, it } from "vitest";
import { TERMINAL_ACCOUNT } from "../../src/chat/refs.ts";
import { ensurePerson } from "../../src/people/people.ts";
import { forgetPerson } from "../../src/profile/forget.ts";
import { mergePeople } from "../../src/profile/merge.ts";
import { attachMethod, listMethods, MAX_METHODS, removeMethod } from "../../src/profile/providers/methods.ts";
import { type Credential, findOwner } from "../../src/profile/providers/provider-accounts.ts";
import {
  SIGN_UPS_PER_HOUR,
  SIGN_UPS_PER_VISITOR_AND_HOUR,
  signInOrSignUp,
} from "../../src/profile/providers/sign-up.ts";
import { consumeState, MAX_USED_STATES, pruneUsedStates } from "../../src/profile/providers/used-states.ts";
import { startSession } from "../../src/profile/sign-ins.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { DAY, HOUR } from "../../src/time.ts";
import { memoryStore } from "../store/memory.ts";

const settings = readSettings({
  SIGN_UP: "open",
  PUBLIC_URL: "https://feeds.example.com",
  GOOGLE_CLIENT_ID: "id",
  GOOGLE_CLIENT_SECRET: "secret",
});
const ACCOUNT = { platform: "discord", server: "", id: "1" } as const;

const providerAccount = (subject: unknown, issuer = "https://accounts.google.com"): Credential => ({
  kind: "provider",
  providerAccount: { issuer, subject: String(subject), name: "" },
});

async function reader() {
  const store = await memoryStore();
  const services = { store, settings, platforms: new Map() };
  const arrive = (subject: unknown, visitor = "one", now = 0) =>
    signInOrSignUp(services, { credential: providerAccount(subject), visitor }, now);
  await arrive("first", "early", -HOUR);
  const personId = (await findOwner(store.db, providerAccount("first")))!;
  const session = await store.write((db) => startSession(db, personId, 0));
  return { store, services, arrive, personId, session };
}

it("limits sign-ups from one address and from all, but not those who come back", async () => {
  const { arrive } = await reader();
  const kinds = async (count: number, visitor: (i: number) => string) => {
    const results = [];
    for (let i = 0; i < count; i++) results.push(await arrive(`${visitor(i)} ${i}`, visitor(i)));
    return results.filter(({ kind }) => kind === "signed-in").length;
  };
  expect(await kinds(30, () => "one")).toBe(SIGN_UPS_PER_VISITOR_AND_HOUR);
  expect(await kinds(SIGN_UPS_PER_HOUR, String)).toBe(SIGN_UPS_PER_HOUR - SIGN_UPS_PER_VISITOR_AND_HOUR);
  expect(await arrive("first")).toMatchObject({ kind: "signed-in", signedUp: false });
  expect(await arrive("late", "one", HOUR)).toMatchObject({ kind: "signed-in", signedUp: true });
});

it("makes one person of two first sign-ins at once", async () => {
  const { store, arrive } = await reader();
  await Promise.all([arrive("twice"), arrive("twice")]);
  expect(await store.db.selectFrom("people").select("id").execute()).toHaveLength(2);
});

it("moves provider accounts when libraries are linked, and erases them and a pending attach with the person", async () => {
  const { store, services, personId, session } = await reader();
  const inChat = await store.write((db) => ensurePerson(db, ACCOUNT, 0));
  await store.write((db) => mergePeople(db, store.engine, [personId, inChat], 0));
  expect(await findOwner(store.db, providerAccount("first"))).toBe(inChat);
  const second = { kind: "chat", account: { ...ACCOUNT, id: "2" } } as const;
  expect(await attachMethod(services, session, second, 0)).toBe("second-account");
  await forgetPerson(store, ACCOUNT, 0);
  expect(await attachMethod(services, session, providerAccount("pending"), 0)).toBe("signed-out");
  expect(await store.db.selectFrom("providerAccounts").selectAll().execute()).toEqual([]);
});

it("does not count a provider that is no longer set up as a way in, and limits the ways", async () => {
  const { store, services, personId, session } = await reader();
  for (let i = 1; i < MAX_METHODS; i++)
    await attachMethod(services, session, providerAccount(i, "https://gone.example"), 1);
  expect(await attachMethod(services, session, providerAccount("more"), 1)).toBe("too-many");
  const [working, gone] = await listMethods(store.db, services, personId);
  expect(await removeMethod(services, personId, working!.key, 0)).toEqual({ kind: "last" });
  expect(await removeMethod(services, personId + 1, gone!.key, 0)).toEqual({ kind: "gone" });
  expect(await removeMethod(services, personId, gone!.key, 0)).toMatchObject({ kind: "removed" });
});

it("counts the operator's own link as a way in while no terminal chat runs", async () => {
  const { store, services } = await reader();
  const personId = await store.write((db) => ensurePerson(db, TERMINAL_ACCOUNT, 0));
  expect(await listMethods(store.db, services, personId)).toMatchObject([{ usable: true }]);
});

it("takes a state once, and keeps a bounded number of them until they expire", async () => {
  const store = await memoryStore();
  const rows = () => store.db.selectFrom("usedStates").select("hash").execute();
  const flood = Array.from({ length: MAX_USED_STATES }, (_, i) => ({ hash: String(i), expiresAt: i }));
  await store.write((db) => db.insertInto("usedStates").values(flood).execute());
  expect((await Promise.all([1, 2].map(() => consumeState(store, "state", HOUR)))).sort()).toEqual([false, true]);
  expect(await rows()).toHaveLength(MAX_USED_STATES);
  await store.write((db) => pruneUsedStates(db, HOUR - 1));
  expect(await rows()).toHaveLength(1);
});

it("keeps a member from handing out library after library while sign-up is closed", async () => {
  const { store, services } = await reader();
  const closed = { ...services, settings: { ...settings, SIGN_UP: "closed" as const } };
  async function handOver(stranger: number, now: number, to: typeof services = closed) {
    const personId = await store.write((db) => ensurePerson(db, ACCOUNT, now));
    await attachMethod(to, await store.write((db) => startSession(db, personId, now)), providerAccount(stranger), now);
    const [own] = await listMethods(store.db, to, personId);
    return removeMethod(to, personId, own!.key, now);
  }
  for (const stranger of [1, 2]) expect(await handOver(stranger, 0)).toMatchObject({ kind: "removed" });
  expect(await handOver(3, 0)).toEqual({ kind: "wait", until: 30 * DAY });
  expect(await handOver(3, 30 * DAY)).toMatchObject({ kind: "removed" });
  expect(await handOver(4, 30 * DAY, services)).toMatchObject({ kind: "removed" });
});
