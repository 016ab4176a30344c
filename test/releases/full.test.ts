// Each VERSION/full holds a database with rows of every kind, which scripts/freeze/ wrote. None may ever be changed.
// The tests of one database share a bot and a clock, and go through three moments in order.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { DAY, MINUTE, resetClock, setClock } from "../clock.ts";
import { noPostgres } from "../postgres/databases.ts";
import { PLATFORMS } from "../world.ts";
import { missingContents, WAITS } from "./contents.ts";
import { isSince } from "./frozen.ts";
import * as feeds from "./full/feeds.ts";
import * as follows from "./full/follows.ts";
import * as library from "./full/library.ts";
import * as offers from "./full/offers.ts";
import * as options from "./full/options.ts";
import * as people from "./full/people.ts";
import * as posts from "./full/posts.ts";
import * as reader from "./full/reader.ts";
import { type Checks, eventually, type Stage, startStage } from "./full/stage.ts";
import { commandLineNames, declaredNames, fileNames, readerFileNames, servedRoutes } from "./names.ts";
import { ENGINES, FULL_RELEASES, restoreDatabase } from "./restore.ts";

type Moment = "atOnce" | "minutesLater" | "nextWeek";

/** By the first release that was frozen with the scenes that they need. */
const CHECKS: Record<string, Partial<Record<Moment, Checks>>[]> = {
  "0.1.0": [posts, library, follows, people],
  "0.2.0": [options, offers, feeds, reader],
};

function checksFor(version: string, moment: Moment) {
  const groups = Object.entries(CHECKS).flatMap(([first, groups]) => (isSince(version, first) ? groups : []));
  return groups.flatMap((group) => Object.entries(group[moment] ?? {}));
}

afterAll(resetClock);

for (const [release, engine] of FULL_RELEASES.flatMap((release) =>
  ENGINES.map((engine) => [release, engine] as const),
)) {
  describe.skipIf(engine === "postgres" && noPostgres)(`${release} on ${engine}`, () => {
    const version = dirname(release);
    let stage: Stage;
    beforeAll(async () => {
      stage = await startStage(release, engine);
    });
    afterAll(() => stage?.close());

    function run(moment: Moment): void {
      const checks = checksFor(version, moment);
      it.concurrent.each(checks)("%s", async (_, check) => {
        await Promise.all(PLATFORMS.map((platform) => check((name) => stage.actor(platform, name), stage, platform)));
      });
    }

    describe("at once", () => run("atOnce"));

    describe("three minutes later, when every retry is due", () => {
      beforeAll(() => setClock(Date.now() + 3 * MINUTE));
      run("minutesLater");
    });

    it("has gone on counting under the stored keys of waits", async () => {
      const present = new Map(
        (await stage.sql("select key, until from waits")).map(({ key, until }) => [key, Number(until)]),
      );
      const moved = stage.waits
        .filter(({ key, until }) => present.get(key)! > Number(until))
        .map(({ key }) => key.split(":")[0]);
      // These three are moments to wait for, and other tests show that they are obeyed.
      expect(WAITS.filter((kind) => !moved.includes(kind))).toEqual(["host", "prune", "removed"]);
    });

    describe("eight days later, after pruning", () => {
      beforeAll(async () => {
        setClock(Date.now() + 8 * DAY);
        const pruned = `select key from waits where key = 'prune' and until > ${Date.now() + DAY / 2}`;
        await eventually(async () => expect(await stage.sql(pruned)).toHaveLength(1));
      });
      run("nextWeek");
    });

    it("has posted nothing again, edited no old message without cause, and broken no platform's rule", () => {
      for (const platform of PLATFORMS) {
        for (const name of Object.keys(stage.frozen.seats[platform])) {
          const { seat, newPosts } = stage.actor(platform, name);
          const edits = seat.posts().reduce((sum, post) => sum + post.edits, 0);
          expect(edits, name).toBe(name === "chores" ? 1 : 0);
          // These three were asked to post their entry named First.
          if (["panel", "queued", "menus"].includes(name)) continue;
          expect(
            newPosts()
              .map(({ text }) => text)
              .join(),
            name,
          ).not.toMatch(/First(?! post)|For members/);
        }
        expect(stage.world[platform].violations).toEqual([]);
      }
    });

    it("has had a button or form of every action used", () => {
      expect(stage.frozen.names.filter((name) => name.startsWith("action ") && !stage.usedActions.has(name))).toEqual(
        [],
      );
    });

    it("was frozen with rows in every table, and of every kind", async ({ onTestFinished }) => {
      const scratch = mkdtempSync(join(tmpdir(), "feedkeep-"));
      onTestFinished(() => rmSync(scratch, { recursive: true }));
      const url = await restoreDatabase(release, engine, scratch);
      expect(await missingContents(url, version, stage.frozen)).toEqual([]);
    });

    // The names are the same on each engine.
    it.runIf(engine === "sqlite")("keeps every command, setting, route, flag and file format", async () => {
      const { frozen, world, actor } = stage;
      const present = await Promise.all([
        declaredNames(),
        servedRoutes([...frozen.names, "route GET /never-served"], world, actor("discord", "reader").notes.publicLink!),
        fileNames(actor("discord", "files").seat),
        isSince(version, "0.2.0") ? readerFileNames(world, actor("discord", "account").notes.cookie!) : [],
        commandLineNames(world),
      ]);
      expect(frozen.names.filter((name) => !present.flat().includes(name))).toEqual([]);
      expect(present.flat()).not.toContain("route GET /never-served");
    });
  });
}
