import { describe, expect, it } from "vitest";
import { ensureChannel } from "../../src/channels/channels.ts";
import { TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { findSaves } from "../../src/library/search/find.ts";
import { shareArticle } from "../../src/library/sharing/share.ts";
import { mailSettingsOf } from "../../src/people/mail-settings.ts";
import { ensurePerson, findPerson, ownChannel } from "../../src/people/people.ts";
import { sendEmailCode } from "../../src/profile/email.ts";
import { forgetPerson } from "../../src/profile/forget.ts";
import { createLinkCode, redeemLinkCode } from "../../src/profile/link.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import { MINUTE } from "../../src/time.ts";
import { NOW, useLibraries } from "../library/people.ts";
import { AVAILABLE_ENGINES } from "../postgres/databases.ts";

describe.each(AVAILABLE_ENGINES)("on %s", async (engine) => {
  const { store, article, someone, nextSerial } = await useLibraries(engine);

  describe("people", () => {
    async function followOnWeb(personId: number, feedId?: number) {
      const { id: channelId } = await ensureChannel(store.db, ownChannel(personId));
      const feed = store.db
        .insertInto("feeds")
        .values({ url: `https://example.com/${nextSerial()}`, host: "example.com" });
      const id = feedId ?? (await feed.returning("id").executeTakeFirstOrThrow()).id;
      await store.db.insertInto("follows").values({ channelId, feedId: id, options: "{}", activeSince: NOW }).execute();
      return id;
    }
    const webFollows = (...ids: number[]) =>
      store.db
        .selectFrom("follows")
        .innerJoin("channels", "channels.id", "follows.channelId")
        .select("ref")
        .where("ref", "in", ids.map(String))
        .execute();

    it("merges saves, tags, texts, the address and web follows, and forgets them all together", async () => {
      const [big, small] = [await someone(), await someone("slack")];
      const both = article("Both");
      await big.save(both, "a");
      await big.save("Big");
      await big.save("Bigger");
      await small.save({ ...both, html: "the longer text" }, "b");
      await small.save("Small", "b");
      await small.verify("small@example.com");
      await followOnWeb(big.id, await followOnWeb(small.id));
      await followOnWeb(small.id);

      const code = await createLinkCode(store, small.id, NOW);
      expect(await redeemLinkCode(store, big.account, code.toLowerCase(), NOW)).toEqual({
        kind: "linked",
        personId: big.id,
      });
      expect(await small.titles("journal")).toEqual(["Small", "Bigger", "Big", "Both"]);
      expect((await big.find("longer")).saves).toMatchObject([{ title: "Both", tags: ["a", "b"] }]);
      expect(await mailSettingsOf(store.db, big.id)).toMatchObject({ email: "small@example.com" });
      expect(await webFollows(big.id, small.id)).toEqual([{ ref: `${big.id}` }, { ref: `${big.id}` }]);

      await forgetPerson(store, small.account, NOW);
      expect([await findPerson(store.db, big.account), await webFollows(big.id)]).toEqual([0, []]);
      expect((await findSaves(store, big.id, { search: "journal", offset: 0, limit: 5 })).total).toBe(0);
    });

    it("links no two accounts of one platform, also not by way of a third, and keeps the code good", async () => {
      const [maker, neighbour, there] = [await someone(), await someone(), await someone("slack")];
      const enter = async ({ account }: typeof maker, code: string) =>
        (await redeemLinkCode(store, account, code, NOW)).kind;
      const code = await createLinkCode(store, maker.id, NOW);
      expect([await enter(neighbour, code), await enter(there, code)]).toEqual(["taken", "linked"]);
      expect(await enter(there, await createLinkCode(store, await findPerson(store.db, neighbour.account), NOW))).toBe(
        "taken",
      );
    });

    it("gives nobody new rate limits for being forgotten, and erases what their buttons held", async () => {
      const { account } = await someone();
      const memo = await store.write((db) => saveControlState(db, account, "typed", NOW));
      const share = { article: article("A"), to: TERMINAL_CHANNEL, by: account, name: "Ada", note: "" };
      const direct = { ...account, id: `dm${nextSerial()}` };
      const limits = { MAX_FOLLOWS_PER_PERSON: 3, MAX_FOLLOWS_PER_SERVER: 9 };
      const granted = { codes: 0, shares: 0, follows: 0 };
      for (let i = 0; i < 11; i++) {
        await store.write((db) => ensurePerson(db, account, NOW));
        const code = await sendEmailCode(
          store,
          await findPerson(store.db, account),
          account,
          `n${nextSerial()}@example.com`,
          NOW,
        );
        const feeds = [{ url: `https://example.com/${nextSerial()}`, title: null }];
        granted.codes += Number(code.kind === "sent");
        granted.shares += Number(
          (await shareArticle(store, await findPerson(store.db, account), share, NOW)).kind === "queued",
        );
        granted.follows += (
          await importFeeds(store, { channel: direct, feeds, by: { account, limits }, spreadMs: 0 })
        ).added;
        await forgetPerson(store, account, NOW);
      }
      expect(granted).toEqual({ codes: 3, shares: 10, follows: 3 });
      expect(await loadControlState(store.db, account, memo, NOW)).toBeNull();
    });

    it("takes no link code after ten minutes, and none after five tries", async () => {
      const [maker, other] = [await someone(), await someone("slack")];
      const code = await createLinkCode(store, maker.id, NOW - 10 * MINUTE);
      const kinds = [];
      for (let i = 0; i < 6; i++) kinds.push((await redeemLinkCode(store, other.account, code, NOW)).kind);
      expect(kinds).toEqual([...Array(5).fill("wrong"), "wait"]);
    });
  });
});
