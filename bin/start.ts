import { allowsClearTextPassword, CLEAR_TEXT, CLEAR_TEXT_REMEDY } from "../adapters/mail/server-settings.ts";
import { createBot } from "../commands/bot.ts";
import { heldReactionJob } from "../commands/library/article/held-reaction-job.ts";
import { fullTextJob } from "../src/library/full-text-job.ts";
import { indexJob } from "../src/library/search/index-job.ts";
import { sendMailJob } from "../src/mail/send-job.ts";
import { weeklyMailJob } from "../src/profile/weekly-mail-job.ts";
import { isReaderOnly } from "../src/settings/platforms.ts";
import { signInWarnings } from "../src/settings/providers.ts";
import { pushJob } from "../src/websub/push-job.ts";
import { subscribeJob } from "../src/websub/subscribe-job.ts";
import { forgetLeases } from "../src/websub/subscriptions.ts";
import type { Environment } from "./environment.ts";
import { type Http, serveHttp } from "./http.ts";
import { VERSION } from "./version.ts";
import { feedJobs, type Program, schedule, wire } from "./wire.ts";

export interface Running extends Program {
  /** Settles once no platform is left to listen to. Rejects when all of them failed for good. A worker's never does. */
  ended: Promise<void>;
}

/** Starts the bot. It polls whether or not a platform can be reached. */
export async function start(environment: Environment): Promise<Running> {
  const { settings, log } = environment;
  const collector =
    settings.METRICS_PORT === undefined
      ? undefined
      : (await import("../adapters/metrics/collector.ts")).createMetricsCollector();
  const { core, handlers, close } = await wire(environment, collector);
  let http: Http | null = null;
  let stopMetrics: (() => Promise<void>) | undefined;
  try {
    if (!settings.WORKER_ONLY) http = await serveHttp(core, handlers);
    if (!settings.WORKER_ONLY && !settings.PUBLIC_URL) await core.store.write((db) => forgetLeases(db, Date.now()));
    if (collector) stopMetrics = await (await import("../adapters/metrics/server.ts")).serveMetrics(core, collector);
  } catch (error) {
    await http?.close();
    await close();
    throw error;
  }
  const mailer =
    settings.SMTP_URL && settings.MAIL_FROM
      ? (await import("../adapters/mail/mailer.ts")).createMailer({
          url: settings.SMTP_URL,
          from: settings.MAIL_FROM,
          publicUrl: settings.PUBLIC_URL,
        })
      : null;
  if (settings.SMTP_URL && allowsClearTextPassword(settings.SMTP_URL)) log.warn(`${CLEAR_TEXT} ${CLEAR_TEXT_REMEDY}`);
  const mailJobs = mailer
    ? [weeklyMailJob(core.store, settings.SLACK_COMMAND_PREFIX, settings.PUBLIC_URL), sendMailJob(core, mailer)]
    : [];

  const platforms = settings.WORKER_ONLY ? [] : [...core.platforms.values()];
  if (!core.platforms.has("terminal")) {
    log.info(
      { platforms: [...core.platforms.keys()] },
      `Feedkeep ${VERSION} is starting${settings.WORKER_ONLY ? " as a worker" : ""}`,
    );
    if (settings.ALLOW_PRIVATE_HOSTS.length > 0 && !settings.ALLOWED_SERVERS) {
      log.warn(
        "ALLOW_PRIVATE_HOSTS is set without ALLOWED_SERVERS: anyone who adds the bot to a server can read feeds on those hosts",
      );
    }
  }
  if (isReaderOnly(settings) && !settings.WORKER_ONLY)
    log.info(`Feedkeep ${VERSION} is starting, with no chat platform`);
  for (const { text, remedy } of signInWarnings(settings)) log.warn(`${text} ${remedy}`);
  // The terminal chat's reader has no address until it has a port.
  const bot = createBot({ ...core, settings: { ...settings, PUBLIC_URL: http?.url } });
  let listening = platforms.length;
  const listens = platforms.map((platform) =>
    platform.listen(bot).catch((error: Error) => {
      if (--listening === 0) throw error;
      log.error(error.message);
    }),
  );
  const scheduler = schedule(core, [
    ...feedJobs(core),
    indexJob(core.store),
    fullTextJob(core),
    heldReactionJob(core),
    ...mailJobs,
    ...(settings.PUBLIC_URL ? [subscribeJob(core, settings.PUBLIC_URL), pushJob(core)] : []),
  ]);
  return {
    core,
    ended: settings.WORKER_ONLY ? new Promise(() => {}) : Promise.all(listens).then(() => {}),
    async close() {
      await Promise.all([scheduler.stop(), http?.close(), stopMetrics?.()]);
      await close();
    },
  };
}
