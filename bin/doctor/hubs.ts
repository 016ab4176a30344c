import type { Settings } from "../../src/settings/settings.ts";
import type { Db } from "../../src/store/tables.ts";
import { pluralize } from "../../src/text/plural.ts";
import { isLoopbackUrl } from "../../src/text/url/loopback.ts";
import { hubStatuses } from "../../src/websub/reach.ts";
import { callbackBase } from "../../src/websub/subscriptions.ts";
import { type Finding, ok, warning } from "./finding.ts";

const HUBS_LISTED = 5;

/** Judges by what hubs have done, since only a request from outside shows whether the callback can be reached. */
export async function checkHubs(db: Db, { PUBLIC_URL }: Pick<Settings, "PUBLIC_URL">, now: number): Promise<Finding[]> {
  if (!PUBLIC_URL) return [];
  const hubs = await hubStatuses(db, now);
  const active = hubs.reduce((sum, hub) => sum + hub.active, 0);
  const failing = hubs.filter(({ unverified }) => unverified > 0);
  const findings = active > 0 ? [ok(`Hubs have confirmed the subscriptions of ${pluralize(active, "feed")}.`)] : [];
  if (failing.length === 0) return findings;

  const list = failing
    .slice(0, HUBS_LISTED)
    .map(
      ({ host, unverified, error }) => `${host}, ${pluralize(unverified, "feed")}: ${error ?? "It never called back."}`,
    );
  const callback = callbackBase(PUBLIC_URL);
  const remedy = isLoopbackUrl(PUBLIC_URL)
    ? "Set PUBLIC_URL to an address that the internet can reach."
    : `Let GET and POST requests from the internet through to ${callback}, without a sign-in or a check for bots.`;
  const finding =
    hubs.every((hub) => hub.active <= hub.unverified) && failing.some(({ error }) => !error)
      ? warning(`Hubs cannot reach the callback at ${callback}, so their feeds are only polled.`, remedy)
      : warning("Some subscriptions are not confirmed, so their feeds are only polled.", `If no hub works: ${remedy}`);
  return [...findings, { ...finding, list }];
}
