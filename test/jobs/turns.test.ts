import { expect, it } from "vitest";
import { createGroupTurns } from "../../src/jobs/turns.ts";

it("lets a group in after one turn of a group that has many waiting, also when that turn fails", async () => {
  const inTurn = createGroupTurns();
  const order: string[] = [];
  const work = (name: string) =>
    inTurn(name[0]!, () => {
      order.push(name);
      if (name === "a1") throw new Error("failed");
    });
  await Promise.allSettled(["a1", "a2", "a3", "b1"].map(work));
  expect(order).toEqual(["a1", "b1", "a2", "a3"]);
});
