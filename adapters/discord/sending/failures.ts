import { RESTJSONErrorCodes as Code, DiscordAPIError, HTTPError, RateLimitError } from "discord.js";
import type { SendFailure } from "../../../src/chat/platform.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { retryAfterMs, TokenRejectedError } from "../api.ts";

export const CHANNEL_DELETED = "The channel was deleted.";
export const BOT_REMOVED = "The bot is no longer in the server. Invite it again to resume.";
export const THREAD_LOCKED = "The thread is locked. Unlock it, or give the bot Manage Threads.";

const gone = (reason: string): SendFailure => ({ kind: "gone", reason });
const forbidden = (reason: string): SendFailure => ({ kind: "forbidden", reason });
const refused = (reason: string): SendFailure => ({ kind: "refused", reason });

/** Throws a `SendFailure` that the adapter detected itself, with no error from Discord. */
export class SendError extends Error {
  readonly failure: SendFailure;
  constructor(failure: SendFailure) {
    super(failure.kind);
    this.failure = failure;
  }
}

export const NO_EMBEDS = forbidden(
  "The bot may not show cards in the channel. Give it Embed Links under Edit Channel, Permissions.",
);
const NO_DM = forbidden(
  "Discord lets the bot send no direct message to this person. They need to share a server with it, " +
    "and to allow Direct Messages in that server's Privacy Settings.",
);
const WRONG_KIND = forbidden("This kind of channel takes no posts. Use a text, announcement or forum channel.");
const AUTOMOD = refused("The server's AutoMod blocked the message. Its rules are under Server Settings, AutoMod.");
const BAD_TOKEN: SendFailure = { kind: "offline", reason: new TokenRejectedError().message };
const SLOW_DOWN: SendFailure = { kind: "retry", afterMs: 10_000 };

const BY_CODE: Partial<Record<number, SendFailure>> = {
  [Code.UnknownChannel]: gone(CHANNEL_DELETED),
  [Code.UnknownGuild]: gone(BOT_REMOVED),
  [Code.UnknownUser]: gone("The Discord account no longer exists."),
  [Code.CannotEditMessageAuthoredByAnotherUser]: refused("A webhook sent the message, and the bot cannot read it."),
  [Code.UnknownMessage]: refused("The message was deleted."),
  [Code.MissingAccess]: forbidden(
    "The bot cannot see the channel. Give it View Channel under Edit Channel, Permissions, " +
      "or mention it in a private thread.",
  ),
  [Code.MissingPermissions]: forbidden(
    "The bot may not post in the channel. Give it Send Messages, Send Messages in Threads and Embed Links " +
      "under Edit Channel, Permissions.",
  ),
  [Code.CannotSendMessagesToThisUser]: NO_DM,
  50278: NO_DM,
  [Code.InvalidActionOnArchivedThread]: forbidden("The thread is archived. Write in it to open it again."),
  [Code.ThreadLocked]: forbidden(THREAD_LOCKED),
  [Code.MaximumActiveThreads]: forbidden("The server has as many open threads as Discord allows. Close some."),
  [Code.TagRequiredToCreateAForumPostInThisChannel]: forbidden(
    "The forum requires a tag, and has none that the bot may use. Add a tag that is not only for moderators.",
  ),
  [Code.CannotSendAMessageInAForumChannel]: WRONG_KIND,
  [Code.CannotSendMessagesInNonTextChannel]: WRONG_KIND,
  [Code.CannotExecuteActionOnThisChannelType]: WRONG_KIND,
  [Code.CannotSendAnEmptyMessage]: refused("The message has nothing to show."),
  [Code.MessageWasBlockedByAutomaticModeration]: AUTOMOD,
  [Code.TitleWasBlockedByAutomaticModeration]: AUTOMOD,
  [Code.MessageBlockedByHarmfulLinksFilter]: refused("Discord blocked the message for a link that it deems harmful."),
  [Code.Unauthorized]: BAD_TOKEN,
  [Code.InvalidToken]: BAD_TOKEN,
  [Code.SendMessagesHasBeenTemporarilyDisabled]: { kind: "offline", reason: "Discord takes no messages for now." },
  [Code.OpeningDirectMessagesTooFast]: SLOW_DOWN,
  [Code.ActionCannotBePerformedDueToSlowmodeRateLimit]: SLOW_DOWN,
  [Code.ChannelWriteRateLimit]: SLOW_DOWN,
  [Code.ServerWriteRateLimit]: SLOW_DOWN,
  [Code.AnnouncementEditLimitExceeded]: { kind: "retry", afterMs: 20 * 60_000 },
};

/** Errors that come before a byte of the request has left. */
const NOT_CONNECTED = /^(ECONNREFUSED|ENOTFOUND|EAI_AGAIN|UND_ERR_CONNECT_TIMEOUT)$|CERT|^UNABLE_TO_VERIFY/;

export function toSendFailure(error: unknown): SendFailure {
  if (error instanceof SendError) return error.failure;
  if (error instanceof TokenRejectedError) return BAD_TOKEN;
  if (error instanceof RateLimitError) return { kind: "retry", afterMs: retryAfterMs(error), global: error.global };
  if (error instanceof DiscordAPIError) return BY_CODE[Number(error.code)] ?? unlistedFailure(error);
  if (error instanceof HTTPError) return { kind: "unknown", reason: `Discord answered with HTTP ${error.status}.` };

  const { code = "", syscall, name, message } = error as NodeJS.ErrnoException;
  if (syscall === "connect" || error instanceof AggregateError || NOT_CONNECTED.test(code)) {
    return { kind: "offline", reason: `Discord cannot be reached (${code}).` };
  }
  const reason =
    name === "AbortError" ? "Discord did not answer in time." : `The request to Discord failed (${message}).`;
  return { kind: "unknown", reason, timedOut: name === "AbortError" };
}

function unlistedFailure({ code, status, message }: DiscordAPIError): SendFailure {
  // An error without a Discord code comes from a proxy or firewall, and is no fault of this particular message.
  if ((!code && status !== 400 && status !== 413) || code === Code.CloudflareIsBlockingYourRequest) {
    return { kind: "offline", reason: `Something between the bot and Discord answered with HTTP ${status}.` };
  }
  const detail = truncate(message.replaceAll("\n", ": "), 300).replace(/\.$/, "");
  return status === 403
    ? forbidden(`Discord does not let the bot do this here (${detail}).`)
    : refused(`Discord refused the message (${detail}).`);
}
