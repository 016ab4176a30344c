import { WebAPIHTTPError, WebAPIPlatformError, WebAPIRateLimitedError, WebAPIRequestError } from "@slack/web-api";
import type { SendFailure } from "../../src/chat/platform.ts";
import { INVALID_TOKEN_CODES, rejectedTokenMessage } from "./tokens.ts";

export const INVITE = "invite me there with /invite @Feedkeep";
export const NOT_INSTALLED = "Feedkeep is not installed in that Slack workspace. Ask an admin there to install it.";
export const REMOVED = `I was removed from the channel. To get its posts again, ${INVITE}.`;
export const ARCHIVED = "The channel is archived. Unarchive it, and I can post there again.";
export const RESTRICTED =
  "Only some people may post in the channel. Ask an admin to add Feedkeep under its posting permissions.";

const forbidden = (reason: string): SendFailure => ({ kind: "forbidden", reason });
const refused = (reason: string): SendFailure => ({ kind: "refused", reason });
const MISSING = refused("The message is no longer there.");
const WORKSPACE_RULE = forbidden("The workspace's settings keep me out of the channel. Ask an admin to let me in.");

const BY_CODE = new Map<string, SendFailure>(
  Object.entries({
    channel_not_found: { kind: "gone", reason: `The channel was deleted, or it is private: if so, ${INVITE}.` },
    not_in_channel: forbidden(`I am not in the channel. Please ${INVITE}.`),
    is_archived: forbidden(ARCHIVED),
    no_permission: WORKSPACE_RULE,
    access_denied: WORKSPACE_RULE,
    team_access_not_granted: WORKSPACE_RULE,
    channel_is_limited_access: WORKSPACE_RULE,
    too_many_members: forbidden("The channel has as many members as Slack allows, so I cannot join it."),
    ekm_access_denied: forbidden("An admin has suspended messages in the channel. Ask them to allow messages again."),
    restricted_action: forbidden(RESTRICTED),
    restricted_action_read_only_channel: forbidden(RESTRICTED),
    restricted_action_thread_only_channel: forbidden(RESTRICTED),
    messages_tab_disabled: forbidden("My Messages tab is off. Turn it on under App Home in the Slack app's settings."),
    user_disabled: { kind: "gone", reason: "That person's Slack account is deactivated." },
    user_not_found: { kind: "gone", reason: "That person is not in this workspace." },
    user_not_visible: forbidden("That person is outside this workspace, so I cannot write to them."),
    cannot_dm_bot: refused("That is a bot, and bots take no direct messages. Pick a person."),
    message_not_found: MISSING,
    thread_not_found: MISSING,
    external_channel_migrating: { kind: "retry", afterMs: 60_000 },
    ratelimited: { kind: "retry", afterMs: 5000 },
    rate_limited: { kind: "retry", afterMs: 5000 },
    message_limit_exceeded: { kind: "retry", afterMs: 600_000, global: true },
  } satisfies Record<string, SendFailure>),
);

/** Errors after which the outcome is unknown. Slack documents that the first two may follow a partial success. */
const UNKNOWN_OUTCOME_CODES = [
  "internal_error",
  "fatal_error",
  "request_timeout",
  "service_unavailable",
  "update_failed",
  "invalid_cursor",
];
const UNAVAILABLE_CODES = ["team_added_to_org", "org_login_required", "accesslimited", "two_factor_setup_required"];

/** Network errors that occur before any of the request is sent. */
const NEVER_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|ENETUNREACH|UND_ERR_CONNECT_TIMEOUT)$|CERT/;

/** The Web API's error code, or "" for any other kind of error. */
export function errorCode(error: unknown): string {
  return error instanceof WebAPIPlatformError ? error.data.error : "";
}

/** For `catch`: turns these error codes into null, and rethrows any other error. */
export function nullOn(...codes: string[]): (error: unknown) => null {
  return (error) => {
    if (codes.includes(errorCode(error))) return null;
    throw error;
  };
}

export function toSendFailure(error: unknown): SendFailure {
  if (error instanceof WebAPIRateLimitedError) return { kind: "retry", afterMs: error.retryAfter * 1000 };
  if (error instanceof WebAPIPlatformError) return platformErrorFailure(error.data);
  if (error instanceof WebAPIHTTPError) {
    const reason = `Slack answered with HTTP ${error.statusCode}.`;
    if (error.statusCode === 413) return refused("The message is too large for Slack.");
    // Slack's edge answers 408 to requests that it goes on to carry out.
    if (error.statusCode === 408) return { kind: "unknown", reason, timedOut: true };
    return { kind: error.statusCode >= 500 ? "unknown" : "offline", reason };
  }
  const cause = error instanceof WebAPIRequestError ? error.original.cause : undefined;
  const code = cause instanceof Error && "code" in cause ? String(cause.code) : "";
  if (NEVER_CONNECTED.test(code)) return { kind: "offline", reason: `Slack cannot be reached (${code}).` };
  const timedOut = error instanceof WebAPIRequestError && /^(Timeout|Abort)Error$/.test(error.original.name);
  return { kind: "unknown", reason: "Slack's answer did not arrive.", timedOut };
}

function platformErrorFailure(body: { error: string; needed?: string; errors?: string[] }): SendFailure {
  const code = body.error;
  const known = BY_CODE.get(code);
  if (known) return known;
  if (INVALID_TOKEN_CODES.includes(code)) return { kind: "offline", reason: rejectedTokenMessage("bot", code) };
  if (UNAVAILABLE_CODES.includes(code))
    return { kind: "offline", reason: `The workspace is closed to me for now (${code}).` };
  if (UNKNOWN_OUTCOME_CODES.includes(code))
    return { kind: "unknown", reason: `Slack had a fault of its own (${code}).` };
  if (code === "missing_scope") {
    const scope = body.needed ? `the scope ${body.needed}` : "a scope";
    return forbidden(`The Slack app lacks ${scope}. Add it under OAuth & Permissions, then reinstall the app.`);
  }
  // The SDK passes off any body that is not JSON, such as a proxy's page, as an error code.
  if (!/^\w+$/.test(code ?? "")) return { kind: "unknown", reason: "Slack's answer could not be read." };
  if (/downloading image/.test(String(body.errors))) return refused("Slack could not download the image.");
  return refused(`Slack refused the message (${code}).`);
}
