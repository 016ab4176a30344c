import { readFile } from "node:fs/promises";
import { printable } from "../../adapters/terminal/render.ts";
import { type ChannelRef, parseChannel } from "../../src/chat/refs.ts";
import { whyUnreadable } from "../../src/files.ts";
import { exportedFollow, inChannel, listFollows } from "../../src/follows/follows.ts";
import { importFeeds } from "../../src/follows/import.ts";
import { readImport } from "../../src/sources/import/read.ts";
import { writeOpml } from "../../src/sources/import/write-opml.ts";
import { openStore } from "../../src/store/open.ts";
import { formatCount, pluralize } from "../../src/text/plural.ts";
import type { Environment } from "../environment.ts";
import { showProgress } from "./progress.ts";

const CHANNELS = "discord:SERVER_ID/CHANNEL_ID, slack:TEAM_ID/CHANNEL_ID or terminal";

export async function importFile({ settings, log }: Environment, file: string, to?: string): Promise<string> {
  if (to === undefined) throw new Error(`Add --to and the channel that follows the feeds: ${CHANNELS}.`);
  const channel = parseChannelFlag(to, "--to");
  const problem = whyUnreadable(file);
  if (problem) throw new Error(problem);
  const list = readImport(await readFile(file));
  if ("error" in list) throw new Error(list.error);
  const store = await openStore(settings.DATABASE_URL, log);
  try {
    const progress = (done: number): void => showProgress(`Imported ${done} of ${list.feeds.length}`);
    const result = await importFeeds(store, { channel, feeds: list.feeds, spreadMs: settings.POLL_INTERVAL, progress });
    showProgress("");
    const skipped = [...list.skipped, ...result.skipped].map(({ what, why }) => printable(`  ${what}: ${why}`));
    const summary = `Added ${pluralize(result.added, "feed")}; ${formatCount(result.present)} already there; ${formatCount(skipped.length)} skipped`;
    return [`${summary}${skipped.length > 0 ? ":" : "."}`, ...skipped].join("\n");
  } finally {
    await store.close();
  }
}

/** Unlike an export from chat, this one keeps the passwords and tokens in feed URLs. */
export async function exportFollows({ settings, log }: Environment, from: string | undefined): Promise<string> {
  const scope = from === undefined ? {} : inChannel(parseChannelFlag(from, "--from"));
  const store = await openStore(settings.DATABASE_URL, log);
  const follows = await listFollows(store.db, scope).finally(() => store.close());
  const feeds = new Map(follows.map(exportedFollow).map(({ url, site, title }) => [url, { url, site, title }]));
  return writeOpml("Feedkeep", [...feeds.values()]);
}

function parseChannelFlag(text: string, flag: string): ChannelRef {
  const channel = parseChannel(text);
  if (channel) return channel;
  throw new Error(`${flag} must be ${CHANNELS}, not “${text}”.`);
}
