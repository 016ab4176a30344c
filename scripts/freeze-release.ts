// Uses this version for a while on each engine, and keeps its databases and control ids in test/releases/VERSION.
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { VERSION } from "../bin/version.ts";
import { backUp } from "../src/store/sqlite/file.ts";
import type { FakeChat, Shown } from "../test/fakes/chat.ts";
import { findBinaries, startCluster } from "../test/postgres/cluster.ts";
import {
  ARTICLE,
  EXCLUDED,
  type FrozenChannel,
  type FrozenControl,
  NAME,
  publicNames,
  TAGS,
} from "../test/releases/frozen.ts";
import { rss } from "../test/site.ts";
import { until } from "../test/until.ts";
import { posted, startWorld, type World } from "../test/world.ts";

const folder = new URL(`../test/releases/${VERSION}/`, import.meta.url);
const binaries = findBinaries();
if (!binaries) throw new Error("This needs PostgreSQL's server. Install it, or put its initdb on the PATH.");
// Fails when the folder is there: a release is frozen once.
mkdirSync(folder);

interface Component {
  custom_id?: string;
  action_id?: string;
  options?: { value: string }[];
}

function controlsOf({ raw }: Shown): FrozenControl[] {
  const controls: FrozenControl[] = [];
  JSON.stringify(raw, (_, part: Component | null) => {
    const id = part?.custom_id ?? part?.action_id;
    if (id && !id.startsWith("#link")) controls.push({ id, value: part?.options?.[0]?.value });
    return part;
  });
  return controls;
}

async function use(world: World, chat: FakeChat): Promise<FrozenChannel> {
  const seat = chat.seat();
  const feed = await world.follow(seat, world.site.feed(), { name: NAME, exclude: EXCLUDED });
  const add = (title: string) => {
    const entry = feed.add({ html: ARTICLE });
    return Object.assign(entry, { title: `${title} ${entry.word}` });
  };
  const listed = add("Listed");
  for (let count = 0; count < 9; count++) add("Another");
  const [saved, unsaved] = [add("Saved"), add("Posted")];
  const post = await posted(seat, unsaved);
  await seat.submit(await seat.click(await posted(seat, saved), /Tag/), { tags: TAGS.join(", ") });

  const [following, library] = [await seat.command("following"), await seat.command("readlater")];
  const others = [following, library].flatMap(controlsOf);
  for (const [on, label] of [
    [following, /Edit/],
    [library, /Manage/],
    [post, /More/],
  ] as const) {
    others.push(...controlsOf(await seat.click(on, label)));
  }
  chat.setChannel(seat.channel, "forbidden", { quietly: true });
  const waiting = add("Waiting");
  await until("the post to be held up", () => seat.told()[0]);
  return {
    channel: seat.channel,
    account: seat.account,
    feed: { url: feed.url, document: rss(feed.title, feed.entries) },
    titles: { saved: saved.title, posted: unsaved.title, listed: listed.title, waiting: waiting.title },
    buttons: controlsOf(post),
    menu: controlsOf(await posted(seat, listed))[0] as FrozenControl,
    others,
  };
}

async function freeze(
  engine: string,
  variables: Record<string, string>,
  dump: (world: World) => Buffer | string,
): Promise<void> {
  const world = await startWorld(variables);
  const channels = [await use(world, world.discord), await use(world, world.slack)];
  await world.restart(() => writeFileSync(new URL(`${engine}.database.gz`, folder), gzipSync(dump(world))));
  writeFileSync(new URL(`${engine}.json.gz`, folder), gzipSync(JSON.stringify({ channels, names: publicNames() })));
  await world.close();
}

await freeze("sqlite", {}, ({ folder }) => {
  backUp(join(folder, "feedkeep.db"), join(folder, "copy.db"));
  return readFileSync(join(folder, "copy.db"));
});

const cluster = await startCluster(binaries);
// Jobs are only hints, so BullMQ's schema is left out. Lines that start with a backslash are for psql alone.
const flags = ["--inserts", "--no-owner", "--no-privileges", "--exclude-schema=bullmq", cluster.url];
await freeze("postgres", { DATABASE_URL: cluster.url }, () =>
  execFileSync("pg_dump", flags, { encoding: "utf8" }).replace(/^\\(?:un)?restrict .*$/gm, ""),
).finally(cluster.remove);
