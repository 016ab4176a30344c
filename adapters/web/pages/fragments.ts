import { html, raw } from "hono/html";
import type { PlatformName } from "../../../src/chat/refs.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { MINUTE, SECOND } from "../../../src/time.ts";
import type { Site } from "../site.ts";

/** Markup in which every interpolated string has been escaped. */
export type Html = ReturnType<typeof html>;

export const EXTERNAL_LINK = raw('target="_blank" rel="noopener noreferrer"');

export interface Notice {
  text: string | Html;
  problem?: boolean;
}

export const PLATFORM_NAMES: Record<PlatformName, string> = {
  discord: "Discord",
  slack: "Slack",
  terminal: "The terminal",
  web: "The web",
};

export function noticeElement(notice: Notice | undefined): Html | undefined {
  return notice && html`<p class="notice${notice.problem && " problem"}">${notice.text}</p>`;
}

/** For a rate limit that lasts `until` then. */
export function waitNotice(cause: string, until: number): Notice {
  return { text: `${cause} Try again in ${formatDuration(until - Date.now())}.`, problem: true };
}

export function command({ slackPrefix }: Site, name: string): Html {
  return html`<code>/${name}</code>${slackPrefix && html` (in Slack, <code>/${slackPrefix}${name}</code>)`}`;
}

/** Rounded up. */
export function formatDuration(ms: number): string {
  return ms > MINUTE
    ? pluralize(Math.ceil(ms / MINUTE), "minute")
    : pluralize(Math.max(1, Math.ceil(ms / SECOND)), "second");
}

const DAY_FORMAT = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });

/** Shows the UTC date, which browser/enhance.ts replaces with the local one. */
export function timeElement(at: number): Html {
  return html`<time datetime="${new Date(at).toISOString()}">${DAY_FORMAT.format(at)}</time>`;
}
