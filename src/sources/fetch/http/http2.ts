import { connect, constants } from "node:http2";
import type { Socket } from "node:net";
import { connectionReset } from "../errors.ts";
import type { Headers } from "../headers.ts";
import type { Connection } from "./connection.ts";

/** The protocol's own window of 64 KB would make a large feed from far away take a round trip for each 64 KB. */
const STREAM_WINDOW_BYTES = 512 * 1024;
/** A server sends its settings as soon as the handshake is done. One that is silent for this long hangs. */
const SETTINGS_TIMEOUT_MS = 3000;

/** Speaks HTTP/2 on a socket whose TLS handshake agreed on it. */
export function createHttp2Connection(socket: Socket, origin: string): Connection {
  const settings = { enablePush: false, initialWindowSize: STREAM_WINDOW_BYTES };
  const session = connect(origin, { createConnection: () => socket, settings });
  let greeted = false;
  // `setImmediate` lets in settings that arrived while the event loop was busy.
  const timer = setTimeout(() => setImmediate(() => greeted || destroy()), SETTINGS_TIMEOUT_MS).unref();
  session.once("remoteSettings", () => {
    greeted = true;
    clearTimeout(timer);
  });
  session.once("connect", () => session.destroyed || session.setLocalWindowSize(4 * STREAM_WINDOW_BYTES));
  // Each open stream gets the session's error too.
  session.on("error", () => {});

  function destroy(): void {
    clearTimeout(timer);
    session.destroy(connectionReset(), constants.NGHTTP2_NO_ERROR);
    // The session only half-closes its socket, which a server that hangs would leave open.
    setImmediate(() => socket.destroy());
  }

  return {
    multiplexed: true,
    send: (path, { host, ...headers }, deadline, content) =>
      deadline.step((resolve, reject) => {
        const method = content === undefined ? "GET" : "POST";
        const body = session.request({ ":method": method, ":path": path, ":authority": host, ...headers });
        if (content !== undefined) body.end(content);
        let answered = false;
        body.on("error", reject).on("close", () => answered || reject(connectionReset()));
        body.on("response", (received) => {
          answered = true;
          // Node ends the body of a cancelled stream as if it were whole.
          const isComplete = (): boolean => !body.rstCode;
          resolve({ status: received[":status"] ?? 0, headers: received as Headers, body, isComplete });
        });
        return () => body.close(constants.NGHTTP2_CANCEL);
      }),
    settled: async () => {},
    isUsable: () => !session.closed && !session.destroyed,
    destroy,
  };
}
