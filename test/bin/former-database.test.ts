import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { findFormerDatabase } from "../../bin/former-database.ts";

const root = mkdtempSync(join(tmpdir(), "feedkeep-"));
afterAll(() => rmSync(root, { recursive: true }));

it("takes only a database at the former place, and prefers it to a file at the meant one", () => {
  const [former, meant] = [join(root, "my"), join(root, "my#1.db")];
  const find = (path = former) => findFormerDatabase(meant, `sqlite:${path}`);
  expect([find(), find(root)]).toEqual([null, null]);
  writeFileSync(former, "Some notes of mine\n");
  expect(find()).toBeNull();
  writeFileSync(former, "SQLite format 3\0");
  expect(find(meant)?.path).toBe(former);
  writeFileSync(meant, "SQLite format 3\0");
  expect(find()).toEqual({ path: former, notice: expect.stringMatching(/rename that file to .*my#1\.db.*not in use/) });
  expect(find(meant)).toBeNull();
});
