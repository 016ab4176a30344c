// Uses this version on each engine until every table has rows, and keeps the result in test/releases/VERSION/full.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { VERSION } from "../../bin/version.ts";
import { startMailServer } from "../../test/adapters/mail/server.ts";
import { readerSettings } from "../../test/adapters/web/client.ts";
import { DAY, setClock } from "../../test/clock.ts";
import { startFakeProvider } from "../../test/fakes/provider.ts";
import { freePort } from "../../test/free-port.ts";
import { findBinaries, startCluster } from "../../test/postgres/cluster.ts";
import { missingContents } from "../../test/releases/contents.ts";
import { type Frozen, SETTINGS } from "../../test/releases/frozen.ts";
import {
  commandLineNames,
  declaredNames,
  fileNames,
  ROUTES,
  readerFileNames,
  servedRoutes,
} from "../../test/releases/names.ts";
import { sql } from "../../test/releases/sql.ts";
import { startSite } from "../../test/site.ts";
import { PLATFORMS, startWorld, type World } from "../../test/world.ts";
import { type Scene, type Stage, untilRow } from "./actor.ts";
import { feedScenes } from "./feeds.ts";
import { followScenes } from "./follows.ts";
import { libraryScenes } from "./library.ts";
import { offerScenes } from "./offers.ts";
import { optionScenes } from "./options.ts";
import { earlyScenes, peopleScenes } from "./people.ts";
import { postScenes } from "./posts.ts";
import { readerScenes } from "./reader.ts";

/** Nine days on it is noon on a Tuesday, so that no digest falls due during the freeze. */
const START = Date.parse("2026-01-04T12:00:00Z");

const SCENES = [
  followScenes,
  optionScenes,
  offerScenes,
  feedScenes,
  postScenes,
  libraryScenes,
  peopleScenes,
  readerScenes,
].flat();

const folder = new URL(`../../test/releases/${VERSION}/full/`, import.meta.url);
if (existsSync(folder)) throw new Error(`Version ${VERSION} is frozen already. Raise the version in package.json.`);
const binaries = findBinaries();
if (!binaries) throw new Error("This needs PostgreSQL's server. Install it, or put its initdb on the PATH.");

function play(stages: Stage[], scenes: Scene[]): Promise<Awaited<ReturnType<Scene>>[]> {
  return Promise.all(stages.flatMap((stage) => scenes.map((scene) => scene(stage))));
}

async function namesOf({ world, actors }: Stage): Promise<string[]> {
  const [files, publicLink] = [actors.get("files"), actors.get("reader")?.notes.publicLink];
  const cookie = actors.get("account")?.notes.cookie;
  if (!files || !publicLink || !cookie)
    throw new Error("The names are read from the scenes “files”, “reader” and “account”.");
  const served = await servedRoutes(ROUTES, world, publicLink);
  const missing = ROUTES.filter((route) => !served.includes(route));
  if (missing.length > 0) throw new Error(`The bot does not serve: ${missing.join(", ")}`);
  return [
    ...declaredNames(),
    ...ROUTES,
    ...(await fileNames(files.seat)),
    ...(await readerFileNames(world, cookie)),
    ...(await commandLineNames(world)),
  ];
}

/** Gives the database, and the JSON of `Frozen`. */
async function freeze(variables: Record<string, string>, dump: (world: World) => Promise<Buffer | string>) {
  setClock(START);
  const [mail, articles, reader] = await Promise.all([startMailServer(), startSite("127.0.0.2"), readerSettings()]);
  const provider = await startFakeProvider("oidc");
  const world = await startWorld({ ...variables, ...reader, SMTP_URL: mail.url, MAIL_FROM: "feeds@example.com" });
  try {
    const stageOf = (platform: Stage["platform"]): Stage => ({
      world,
      platform,
      mail,
      articles,
      provider,
      actors: new Map(),
    });
    const [discord, slack] = [stageOf("discord"), stageOf("slack")];
    await play([discord, slack], earlyScenes);
    // One day's pruning deletes the entries of an unfollowed feed, and the next day's deletes the feed.
    for (const days of [8, 9]) {
      setClock(START + days * DAY + (days - 8) * 60_000);
      await untilRow(world, `select key from waits where key = 'prune' and until > ${Date.now() + DAY / 2}`);
    }
    await world.restart(async () => {
      world.slack.reachAt(reader.PUBLIC_URL);
      return { ...SETTINGS, ...provider.env, SIGN_UP: "open", METRICS_PORT: await freePort() };
    });
    await world.slack.install(reader.PUBLIC_URL);

    const lastSteps = await play([discord, slack], SCENES);
    const names = await namesOf(discord);
    // From here on no search for a message gets an answer, so a send stays unconfirmed however slow the machine is.
    for (const { sender } of world.bot.core.platforms.values())
      sender.find = async () => ({ kind: "retry", afterMs: 1000 });
    await Promise.all(lastSteps.map((step) => step?.()));
    await world.bot.close();

    const violations = PLATFORMS.flatMap((platform) => world[platform].violations);
    if (violations.length > 0) throw new Error(violations.join("\n"));
    const seatsOf = ({ actors }: Stage) =>
      Object.fromEntries([...actors].map(([name, actor]) => [name, actor.snapshot()]));
    const seats = { discord: seatsOf(discord), slack: seatsOf(slack) };
    const frozen: Frozen = { time: Date.now(), origin: world.site.origin, issuer: provider.origin, seats, names };
    const missing = await missingContents(world.env.DATABASE_URL ?? "", VERSION, frozen);
    if (missing.length > 0)
      throw new Error(`Add a scene in scripts/freeze/ for what is missing:\n${missing.join("\n")}`);
    return { database: await dump(world), json: JSON.stringify(frozen) };
  } finally {
    articles.close();
    await Promise.all([world.close(), mail.close(), provider.close()]);
  }
}

const sqlite = await freeze({}, async ({ env, folder }) => {
  await sql(env.DATABASE_URL ?? "", `vacuum into '${join(folder, "copy.db")}'`);
  return readFileSync(join(folder, "copy.db"));
});

const cluster = await startCluster(binaries);
// Jobs are only hints, so BullMQ's schema is left out. Lines that start with a backslash are for psql alone.
const flags = ["--inserts", "--no-owner", "--no-privileges", "--exclude-schema=bullmq", cluster.url];
const postgres = await freeze({ DATABASE_URL: cluster.url }, async () =>
  execFileSync("pg_dump", flags, { encoding: "utf8", maxBuffer: 1e8 }).replace(/^\\(?:un)?restrict .*$/gm, ""),
).finally(cluster.remove);

mkdirSync(folder, { recursive: true });
for (const [engine, files] of Object.entries({ sqlite, postgres })) {
  for (const [kind, content] of Object.entries(files))
    writeFileSync(new URL(`${engine}.${kind}.gz`, folder), gzipSync(content));
}
console.log(`Froze ${VERSION}. Before you commit it, run: npx vitest run test/releases`);
