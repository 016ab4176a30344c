import { type Logger, LogLevel, type WebClientOptions } from "@slack/web-api";
import type { Log } from "../../src/log.ts";
import { apiBase, type CommonOptions, TIMEOUT_MS } from "./options.ts";

/** Turns off the SDK's retries, which would post twice when a response is lost, and sets the time-out that it lacks. */
export function clientOptions({ apiUrl, timeoutMs = TIMEOUT_MS, log }: CommonOptions): WebClientOptions {
  return {
    slackApiUrl: apiBase(apiUrl),
    retryConfig: { retries: 0 },
    rejectRateLimitedCalls: true,
    timeout: timeoutMs,
    logger: sdkLogger(log),
  };
}

export function sdkLogger(log: Log): Logger {
  const line = (parts: unknown[]): string => `Slack SDK: ${parts.filter(isPrintable).join(" ")}`;
  return {
    // The SDK's debug lines hold whole payloads, with people's text and with `response_url`s that anyone could post to.
    debug: () => {},
    info: (...parts) => log.debug(line(parts)),
    warn: (...parts) => log.warn(line(parts)),
    error: (...parts) => log.warn(line(parts)),
    getLevel: () => LogLevel.INFO,
    setLevel: () => {},
    setName: () => {},
  };
}

function isPrintable(part: unknown): boolean {
  return typeof part === "string" || part instanceof Error;
}
