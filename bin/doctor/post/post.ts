import { type ChannelRef, parseChannel } from "../../../src/chat/refs.ts";
import { servedPlatforms } from "../../../src/settings/platforms.ts";
import { openStore } from "../../../src/store/open.ts";
import type { Store } from "../../../src/store/store.ts";
import { SECOND } from "../../../src/time.ts";
import { showProgress } from "../../cli/progress.ts";
import type { Environment } from "../../environment.ts";
import { platformsOf } from "../../platforms.ts";
import { checkDatabase } from "../database.ts";
import { problem } from "../finding.ts";
import { printReport, type Report } from "../report.ts";
import { describeManualChecks, describeObservations, describeTrials } from "./findings.ts";
import { runTrials } from "./trial.ts";

/** After this long, only the deleting is still done. */
const TIME_LIMIT_MS = 45 * SECOND;
const SETTLE_MS = 4 * SECOND;

/** Tries each kind of message in a channel, and prints what happened. Returns false if a step failed. */
export async function doctorPost(environment: Environment, typed: string): Promise<boolean> {
  const { settings, log } = environment;
  const channel = parseChannel(typed);
  if (!channel || channel.platform === "terminal") {
    throw new Error(`--post must be discord:SERVER_ID/CHANNEL_ID or slack:TEAM_ID/CHANNEL_ID, not “${typed}”.`);
  }
  if (!servedPlatforms(settings).includes(channel.platform)) {
    throw new Error(`No token is set for ${channel.platform}. Run feedkeep setup first.`);
  }
  let report: Report | undefined;
  // The database is only read: for a workspace's token, and for the channels from which the bot was removed.
  const database = await checkDatabase(settings.DATABASE_URL, async (store) => {
    report = await tryChannel(environment, store, channel);
  });
  // Only an installation in many workspaces keeps its tokens there. Any other can do with an empty database.
  if (!report && !(channel.platform === "slack" && !settings.SLACK_BOT_TOKEN)) {
    const empty = await openStore({ engine: "sqlite", path: ":memory:" }, log);
    report = await tryChannel(environment, empty, channel).finally(() => empty.close());
  }
  const noTokens = problem(
    "The workspace's token cannot be read from the database.",
    "Start the bot, and run this again.",
  );
  return printReport(report ?? { Database: [...database, noTokens] }, settings);
}

async function tryChannel(environment: Environment, store: Store, channel: ChannelRef): Promise<Report> {
  const { settings } = environment;
  const { platforms } = await platformsOf(environment, store);
  const { sender, readBack, directory } = platforms.find(({ name }) => name === channel.platform) ?? {};
  if (!sender || !readBack || !directory) throw new Error(`Messages cannot be tried on ${channel.platform}.`);

  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort("Time ran out"), TIME_LIMIT_MS);
  // Every signal is caught, not only the first: under npm, one Ctrl-C arrives twice.
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(name, () => stop.abort("Interrupted"));
  const trials = await runTrials({
    platform: { sender, readBack },
    // No person is asking, and only the bot's own permissions are looked up.
    directory: directory({ ...channel, id: "" }),
    channel,
    signal: stop.signal,
    gapMs: Math.min(settings.POST_GAP, SECOND),
    settleMs: SETTLE_MS,
    progress: showProgress,
  }).finally(() => {
    clearTimeout(timer);
    showProgress("");
  });
  const stopped = stop.signal.aborted
    ? [problem(`${stop.signal.reason}, so steps may be missing above.`, "Run this again.")]
    : [];
  return {
    Messages: [...describeTrials(trials), ...stopped],
    Observed: describeObservations(trials),
    "For you to try": describeManualChecks(channel.platform, settings.SLACK_COMMAND_PREFIX),
  };
}
