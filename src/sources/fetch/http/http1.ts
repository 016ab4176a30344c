import { type Agent, type ClientRequest, request } from "node:http";
import type { Socket } from "node:net";
import { isParseError } from "../errors.ts";
import type { Headers } from "../headers.ts";
import type { Connection } from "./connection.ts";

export const MAX_HEADER_BYTES = 65_536;

/** Speaks HTTP/1.1 on an open socket, with Node's own parser. An insecure parser's socket must not be reused. */
export function createHttp1Connection(socket: Socket, insecureHTTPParser = false): Connection {
  let isFree = true;
  // Node hands a request to its agent for a socket, and emits "free" on a socket that may carry another request.
  const agent = { keepAlive: true, addRequest: (sent: ClientRequest) => sent.onSocket(socket) } as unknown as Agent;
  socket.on("free", () => {
    isFree = true;
  });
  // Bytes that nobody asked for would be taken for the next response.
  socket.on("data", () => isFree && socket.destroy());

  return {
    multiplexed: false,
    send: (path, headers, deadline, content) =>
      deadline.step((resolve, reject) => {
        isFree = false;
        let parseError: Error | undefined;
        const method = content === undefined ? "GET" : "POST";
        request({ agent, method, path, headers, maxHeaderSize: MAX_HEADER_BYTES, insecureHTTPParser })
          .on("error", (error) => {
            if (isParseError(error)) parseError = error;
            reject(error);
          })
          .on("upgrade", () => reject(new Error("The server switched protocols unasked")))
          .on("response", (body) => {
            body.on("error", reject);
            const status = body.statusCode ?? 0;
            resolve({
              status,
              headers: body.headers as Headers,
              body,
              isComplete: () => body.complete,
              parseError: () => parseError,
            });
          })
          .end(content);
        return () => socket.destroy();
      }),
    settled: () => new Promise((resolve) => process.nextTick(resolve)),
    isUsable: () => isFree && socket.readable && socket.writable,
    destroy: () => void socket.destroy(),
  };
}
