import { createSocket } from "node:dgram";
import { once } from "node:events";
import ipaddr from "ipaddr.js";
import { onTestFinished } from "vitest";

type Reply = string[] | "silence" | "unknown" | "servfail";
const RESPONSE_CODES = { servfail: 2, unknown: 3 };

/** A name server on loopback, for the length of one test. `options` make a resolver ask it and nothing else. */
export async function startNameServer(reply: (name: string, family: 4 | 6) => Reply | Promise<Reply>, ttl = 300) {
  const socket = createSocket("udp4");
  /** The names whose IPv4 address was asked for. */
  const asked: string[] = [];
  let open = true;
  socket.on("message", async (query, { port, address }) => {
    const labels: string[] = [];
    let at = 12;
    for (; query[at]; at += query[at]! + 1) labels.push(query.toString("latin1", at + 1, at + 1 + query[at]!));
    const [name, type] = [labels.join(".").toLowerCase(), query.readUInt16BE(at + 1)];
    if (type === 1) asked.push(name);
    const answer = await reply(name, type === 1 ? 4 : 6);
    if (answer === "silence" || !open) return;
    const records = (Array.isArray(answer) ? answer : [])
      .map((text) => ipaddr.parse(text).toByteArray())
      .filter(({ length }) => length === (type === 1 ? 4 : 16))
      .map((bytes) => [0xc0, 12, 0, type, 0, 1, 0, 0, ttl >> 8, ttl & 255, 0, bytes.length, ...bytes]);
    const code = Array.isArray(answer) ? 0 : RESPONSE_CODES[answer];
    const header = [...query.subarray(0, 2), 0x81, 0x80 | code, 0, 1, 0, records.length, 0, 0, 0, 0];
    socket.send(Buffer.from([...header, ...query.subarray(12, at + 5), ...records.flat()]), port, address);
  });
  await once(socket.bind(0, "127.0.0.1"), "listening");
  function stop() {
    if (open) socket.close();
    open = false;
  }
  onTestFinished(stop);
  const servers = [`127.0.0.1:${socket.address().port}`];
  return { asked, stop, options: { servers, hostsFile: "", searchList: { domains: [] as string[], ndots: 1 } } };
}
