import { expect, it } from "vitest";
import { createLog } from "../src/log.ts";
import { readSettings, secretsOf } from "../src/settings/settings.ts";

it("keeps tokens and passwords out of the log, wherever they stand", () => {
  const settings = readSettings({ DISCORD_TOKEN: "abc.def.ghi", DATABASE_URL: "postgres://me:hunter22@db/feeds" });
  const lines: string[] = [];
  const err = Object.assign(new Error("Bad token abc.def.ghi"), { requestBody: "private words" });
  createLog("info", secretsOf(settings), { write: (line) => lines.push(line) }).error(
    { err },
    "No way into me:hunter22@db",
  );
  expect(lines).toEqual([expect.stringContaining("Bad token [secret]")]);
  expect(lines[0]).not.toMatch(/abc\.def|hunter22|private words/);
});
