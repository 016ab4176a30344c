import type { SocketModeClient } from "@slack/socket-mode";

const REFRESH_REASONS = ["warning", "refresh_requested"];

/**
 * Makes `client` emit `refresh` when Slack announces the end of its socket. Without `autoReconnectEnabled` the SDK would
 * close the socket at once. This way it stays in use until `client.start()` has opened the next and Slack closes it.
 */
export function emitRefreshes(client: SocketModeClient): void {
  const listeners = client.listeners("ws_message");
  client.removeAllListeners("ws_message");
  client.on("ws_message", (data: unknown, isBinary: boolean, socket: unknown) => {
    if (socket === client.websocket && !isBinary && isRefresh(data)) client.emit("refresh");
    else for (const listener of listeners) listener(data, isBinary, socket);
  });
}

function isRefresh(data: unknown): boolean {
  const text = typeof data === "string" ? data : new TextDecoder().decode(data as Uint8Array);
  if (!text.includes('"disconnect"')) return false;
  try {
    const { type, reason } = JSON.parse(text);
    return type === "disconnect" && REFRESH_REASONS.includes(reason);
  } catch {
    return false;
  }
}
