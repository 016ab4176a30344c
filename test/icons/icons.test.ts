import { expect, it } from "vitest";
import { pruneIcons, readIcon, storeIcon } from "../../src/icons/icons.ts";
import { DAY } from "../../src/time.ts";
import { memoryStore } from "../store/memory.ts";
import { png } from "./png.ts";

it("remembers a failure for a day and an icon for a month, and keeps the icon while its site is down", async () => {
  const store = await memoryStore();
  const feed = store.db.insertInto("feeds").values({ url: "https://example.com/feed", host: "example.com" });
  const { id } = await feed.returning("id").executeTakeFirstOrThrow();
  const icon = { type: "image/png", bytes: png() };
  const on = (day: number) => readIcon(store.db, id, day * DAY);

  await store.write((db) => storeIcon(db, id, null, 0));
  expect([await on(1), (await on(2))?.stale]).toEqual([{ icon: null, stale: false }, true]);
  await store.write((db) => storeIcon(db, id, icon, 0));
  expect([await on(30), (await on(31))?.stale]).toEqual([{ icon, stale: false }, true]);
  await store.write((db) => storeIcon(db, id, null, 31 * DAY));
  expect(await on(32)).toEqual({ icon, stale: false });
  await store.write((db) => pruneIcons(db, 122 * DAY));
  expect(await on(122)).toBeNull();
  await store.close();
});
