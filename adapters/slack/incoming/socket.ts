import { SocketModeReceiver } from "@slack/bolt";
import type { Bot } from "../../../src/chat/bot.ts";
import { backOff, sleep } from "../../../src/time.ts";
import { clientOptions, sdkLogger } from "../client.ts";
import { errorCode, toSendFailure } from "../failures.ts";
import { TIMEOUT_MS, type TokenOptions } from "../options.ts";
import { checkSlackTokens, isFatalAuthError, rejectedTokenMessage } from "../tokens.ts";
import type { Workspaces } from "../workspaces.ts";
import { type Connection, startApp, whenAborted } from "./app.ts";
import { emitRefreshes } from "./refresh.ts";

const FIRST_WAIT_MS = 250;
const LONGEST_WAIT_MS = 30_000;

/** A session that lasted this long resets the back-off: Slack routinely ends each connection after a few hours. */
const STABLE_SESSION_MS = 30_000;

export function connectOverSocket(bot: Bot, workspaces: Workspaces, options: TokenOptions): Connection {
  const { botToken, appToken, apiUrl, log, timeoutMs = TIMEOUT_MS } = options;
  const receiver = new SocketModeReceiver({
    appToken,
    logger: sdkLogger(log),
    // When the SDK's own reconnection meets a network fault, it ends the process with an unhandled rejection.
    autoReconnectEnabled: false,
    installerOptions: { clientOptions: clientOptions(options) },
  });
  const socket = receiver.client;
  let endSession = (): void => {};
  emitRefreshes(socket);
  socket.on("disconnected", () => endSession()).on("refresh", () => endSession());
  const app = startApp(bot, workspaces, options, { receiver, authorize: async () => ({ botToken }) });

  /** Resolves when the connection ends, is about to, or cannot be made, with Slack's Retry-After in milliseconds, or 0. */
  async function session(closing: AbortSignal): Promise<number> {
    const { bot: check } = await checkSlackTokens({ botToken, apiUrl });
    if (check?.kind === "bad") throw new Error(check.reason);
    if (closing.aborted) return 0;
    if (check?.kind !== "ok") {
      log.warn(`${check?.reason} Feedkeep keeps trying.`);
      return 0;
    }
    // The SDK has no time-out for Slack's `hello` message.
    const deadline = setTimeout(() => void socket.disconnect(), 2 * timeoutMs).unref();
    try {
      await socket.start().finally(() => clearTimeout(deadline));
    } catch (error) {
      if (isFatalAuthError(errorCode(error))) throw new Error(rejectedTokenMessage("app", errorCode(error)));
      const failure = toSendFailure(error);
      if (!closing.aborted) log.warn("Slack took no connection. Feedkeep keeps trying.");
      return failure.kind === "retry" ? failure.afterMs : 0;
    }
    log.info(`Connected to Slack, in the workspace ${check.team?.name}`);
    if (check.missingScopes.length > 0) {
      log.warn(
        `The Slack app lacks ${check.missingScopes.join(", ")}. Add them under OAuth & Permissions and reinstall it.`,
      );
    }
    await new Promise<void>((resolve) => {
      endSession = resolve;
    });
    return 0;
  }

  async function stayConnected(closing: AbortSignal): Promise<void> {
    for (let failures = 0; !closing.aborted; ) {
      const startedAt = Date.now();
      const retryAfterMs = await session(closing);
      failures = Date.now() - startedAt > STABLE_SESSION_MS ? 0 : failures + 1;
      const delayMs = failures > 0 ? backOff(failures, FIRST_WAIT_MS, LONGEST_WAIT_MS) : 0;
      await sleep(Math.max(delayMs, retryAfterMs), closing);
    }
  }

  return {
    async run(closing) {
      try {
        await Promise.race([stayConnected(closing), whenAborted(closing)]);
      } finally {
        await app.idle();
        await socket.disconnect();
      }
    },
  };
}
