// Just enough of RFC 1035 to give each site its IPv4 address.
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { addressOf, hasDeadName, siteNamed } from "./sites.ts";

const LATENCY_MS = 40;
const TTL_SECONDS = 300;
const HEADER_BYTES = 12;
const TYPE_A = 1;
const CLASS_INTERNET = 1;
const RECURSIVE_RESPONSE = 0x8180;
const NO_SUCH_NAME = 3;
const POINTER_TO_QUESTION = 0xc000 | HEADER_BYTES;

function words(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value >> 8, value & 255]));
}

function readQuestion(query: Buffer): { name: string; type: number; bytes: Buffer } {
  const labels: string[] = [];
  let at = HEADER_BYTES;
  for (let length = query.readUInt8(at++); length > 0; length = query.readUInt8(at++)) {
    labels.push(query.toString("ascii", at, at + length));
    at += length;
  }
  return { name: labels.join("."), type: query.readUInt16BE(at), bytes: query.subarray(HEADER_BYTES, at + 4) };
}

/** While `hasDelays` is false, every answer comes at once, and a dead name is said not to exist. */
export async function startNameServer(hasDelays: () => boolean): Promise<void> {
  // The buffer holds a burst of queries that arrives while this process is busy with TLS handshakes.
  const socket = createSocket({ type: "udp4", recvBufferSize: 2 ** 22 });
  socket.on("message", (query, client) => {
    const question = readQuestion(query);
    const site = siteNamed(question.name);
    const isDead = site !== undefined && hasDeadName(site);
    if (isDead && hasDelays()) return;
    const exists = site !== undefined && !isDead;
    const hasRecord = exists && question.type === TYPE_A;
    const flags = RECURSIVE_RESPONSE | (exists ? 0 : NO_SUCH_NAME);
    const response = [words(query.readUInt16BE(0), flags, 1, Number(hasRecord), 0, 0), question.bytes];
    if (hasRecord) {
      response.push(
        words(POINTER_TO_QUESTION, TYPE_A, CLASS_INTERNET, 0, TTL_SECONDS, 4),
        Buffer.from(addressOf(site)),
      );
    }
    setTimeout(() => socket.send(response, client.port, client.address), hasDelays() ? LATENCY_MS : 0);
  });
  socket.bind(53, "127.0.0.1");
  await once(socket, "listening");
}
