import type { Socket } from "node:net";
import { Duplex } from "node:stream";
import type { Connection } from "./connection.ts";
import { createHttp1Connection, MAX_HEADER_BYTES } from "./http1.ts";

/** A server that has sent the length it declared, and is then silent for this long, has finished. */
const SILENCE_MS = 1000;
const MAX_INTERIM_RESPONSES = 5;

interface Head {
  text: string;
  status?: string;
  /** What `Content-Length` said, which `text` leaves out. Empty for a chunked body. */
  lengths: number[];
}

/** Rewrites a response's status line and headers as Node's parser wants them. What is not HTTP stays as it is. */
function repairHead(head: string): Head {
  const [statusLine = "", ...lines] = head
    .replace(/\r?\n[ \t]+/g, " ")
    .split(/\r?\n|\r/)
    .map((line) => line.replace(/[^\t -~\x80-\xff]/g, ""));
  const status = /^.{0,4}HTTP(?:\/[\d.]*)?\s+(\d{3})/i.exec(statusLine)?.[1];
  if (!status) return { text: `${head}\r\n\r\n`, lengths: [] };
  const fields = lines.flatMap((line) => {
    const [, name, value = ""] = /^([\w!#$%&'*+.^`|~-]+)[ \t]*:(.*)/.exec(line) ?? [];
    return name ? [{ name: name.toLowerCase(), value: value.trim() }] : [];
  });
  const valuesOf = (wanted: string): string[] =>
    fields.filter(({ name }) => name === wanted).flatMap(({ value }) => value.split(/ ?, ?/));
  const isChunked = valuesOf("transfer-encoding").some((value) => /^chunked$/i.test(value));
  const kept = fields
    .filter(({ name }) => !/^(?:content-length|transfer-encoding|(?:proxy-)?connection)$/.test(name))
    .map(({ name, value }) => `${name}: ${value}\r\n`);
  return {
    text: `HTTP/1.1 ${status} \r\n${kept.join("")}${isChunked ? "transfer-encoding: chunked\r\n" : ""}\r\n`,
    status,
    lengths: (isChunked ? [] : valuesOf("content-length")).filter((value) => /^\d+$/.test(value)).map(Number),
  };
}

/**
 * Speaks HTTP/1.1 with a server whose responses Node's parser refuses. The connection carries one request, so the
 * body can be read until it closes, and a wrong length cannot spill into another response.
 */
export function createLenientConnection(socket: Socket): Connection {
  let pending: string | null = "";
  let [shortest, longest, received] = [Number.POSITIVE_INFINITY, 0, 0];
  let interimResponses = 0;
  let silence: NodeJS.Timeout | undefined;
  const repaired = new Duplex({
    read: () => void socket.resume(),
    write: (chunk, _, done) => void socket.write(chunk, done),
    destroy(error, done) {
      clearTimeout(silence);
      socket.destroy();
      done(error);
    },
  });

  function end(): void {
    clearTimeout(silence);
    socket.off("data", onData);
    repaired.push(null);
  }

  function onBody(chunk: Buffer): void {
    received += chunk.length;
    clearTimeout(silence);
    if (chunk.length > 0 && !repaired.push(chunk)) socket.pause();
    if (received >= shortest) silence = setTimeout(() => (socket.isPaused() ? silence?.refresh() : end()), SILENCE_MS);
  }

  function onData(chunk: Buffer): void {
    if (pending === null) {
      onBody(chunk);
      return;
    }
    pending = (pending + chunk.toString("latin1")).trimStart();
    const blankLine = /\n\r{0,2}\n/.exec(pending);
    if (!blankLine) {
      if (pending.length > MAX_HEADER_BYTES)
        repaired.destroy(Object.assign(new Error("The headers are too long"), { code: "HPE_HEADER_OVERFLOW" }));
      return;
    }
    const { text, status, lengths } = repairHead(pending.slice(0, blankLine.index).replace(/\r{2,}/g, "\r"));
    const rest = Buffer.from(pending.slice(blankLine.index + blankLine[0].length), "latin1");
    const isInterim = status?.startsWith("1") && ++interimResponses <= MAX_INTERIM_RESPONSES;
    pending = isInterim ? "" : null;
    if (lengths.length > 0) [shortest, longest] = [Math.min(...lengths), Math.max(...lengths)];
    if (!isInterim) repaired.push(text, "latin1");
    onData(rest);
  }

  const connection = createHttp1Connection(repaired as Socket, true);
  repaired.on("error", () => {});
  socket.on("data", onData).on("end", end);
  socket.on("error", (error) => repaired.destroy(error));
  return {
    ...connection,
    async send(target, headers, deadline, content) {
      const response = await connection.send(target, { ...headers, connection: "close" }, deadline, content);
      return { ...response, isComplete: () => response.isComplete() && received >= longest };
    },
    isUsable: () => false,
  };
}
