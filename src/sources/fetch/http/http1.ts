import { type Agent, type ClientRequest, request } from "node:http";
import type { Socket } from "node:net";
import type { Headers } from "../headers.ts";
import type { Connection } from "./connection.ts";

const MAX_HEADER_BYTES = 65_536;

/** Speaks HTTP/1.1 on an open socket, with Node's own parser. */
export function createHttp1Connection(socket: Socket): Connection {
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
    send: (path, headers, deadline) =>
      deadline.step((resolve, reject) => {
        isFree = false;
        request({ agent, path, headers, maxHeaderSize: MAX_HEADER_BYTES })
          .on("error", reject)
          .on("upgrade", () => reject(new Error("The server switched protocols unasked")))
          .on("response", (body) => {
            body.on("error", reject);
            const status = body.statusCode ?? 0;
            resolve({ status, headers: body.headers as Headers, body, isComplete: () => body.complete });
          })
          .end();
        return () => socket.destroy();
      }),
    settled: () => new Promise((resolve) => process.nextTick(resolve)),
    isUsable: () => isFree && socket.readable && socket.writable,
    destroy: () => void socket.destroy(),
  };
}
