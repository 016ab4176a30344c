import { expect, it } from "vitest";
import { BusyError, createTurns, MAX_TASKS_EACH } from "../../src/threads/turns.ts";

it("starts another's task while one requester's wait, and refuses only that requester", async () => {
  const inTurn = createTurns();
  let open = () => {};
  const gate = new Promise<void>((resolve) => {
    open = resolve;
  });
  let started = 0;
  const held = Array.from({ length: MAX_TASKS_EACH }, () =>
    inTurn("ada", () => {
      started++;
      return gate;
    }),
  );
  await expect(inTurn("ada", async () => 0)).rejects.toThrow(BusyError);
  expect(await inTurn("bob", async () => started)).toBe(1);
  open();
  await Promise.all(held);
  expect(await inTurn("ada", async () => started)).toBe(MAX_TASKS_EACH);
});

it("bounds the tasks of all requesters together", async () => {
  const inTurn = createTurns();
  const all = await Promise.allSettled(Array.from({ length: 200 }, (_, i) => inTurn(`visitor ${i}`, async () => i)));
  expect(all.filter(({ status }) => status === "fulfilled")).toHaveLength(128);
});
