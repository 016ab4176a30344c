import type { RecordWithTtl } from "node:dns";
import type { BorrowedChannel } from "./channels.ts";

/** When a query is sent again, as shares of its time-out. */
const RETRY_AT = [0.2, 0.5];
/** How long IPv4 addresses wait for the IPv6 answer, which some name servers never send (RFC 8305, section 3). */
const IPV6_WAIT_MS = 50;
const NO_SUCH_RECORD = /^(?:ENOTFOUND|ENODATA|EBADNAME)$/;

/** No `records` means that the name has no address. "unreachable" means that no name server could be asked. */
export type Answer = { kind: "answer"; records: RecordWithTtl[] } | { kind: "timeout" | "error" | "unreachable" };

/**
 * Asks for both address families of one full name. Earlier attempts keep listening after a retry, so a slow answer
 * still counts. `onLastAttempt` is called when the name is about to be given up.
 */
export function queryAddresses(
  name: string,
  borrowChannel: (attempt: number) => BorrowedChannel,
  timeoutMs: number,
  onLastAttempt?: () => void,
): { answer: Promise<Answer>; cancel(): void } {
  let cancel = (): void => {};
  const answer = new Promise<Answer>((resolve) => {
    cancel = finish;
    const attempts: BorrowedChannel[] = [];
    const records: { 4?: RecordWithTtl[]; 6?: RecordWithTtl[] } = {};
    const timers = RETRY_AT.map((share, retry) => setTimeout(() => send(retry + 1), share * timeoutMs));
    let answeredBy: BorrowedChannel | undefined;
    let failure: Exclude<Answer["kind"], "answer"> = "timeout";
    let pending = 0;
    let finished = false;

    function finish(): void {
      if (finished) return;
      finished = true;
      timers.forEach(clearTimeout);
      for (const attempt of attempts) attempt.giveBack(attempt === answeredBy);
      // Without an IPv4 answer the result is incomplete, and must not be cached for long.
      const found = [
        ...(records[4] ?? []),
        ...(records[6] ?? []).map((one) => (records[4] ? one : { ...one, ttl: 0 })),
      ];
      resolve(found.length > 0 || records[4] ? { kind: "answer", records: found } : { kind: failure });
    }

    /** Timers run before sockets are read, so after a busy spell an answer may be waiting: `setImmediate` lets it in. */
    function finishAfter(ms: number): void {
      timers.push(setTimeout(() => setImmediate(finish), ms));
    }

    function receive(attempt: BorrowedChannel, family: 4 | 6, result: RecordWithTtl[] | string): void {
      if (finished) return;
      pending--;
      if (typeof result !== "string" || NO_SUCH_RECORD.test(result)) {
        records[family] ??= typeof result === "string" ? [] : result;
        answeredBy ??= attempt;
      } else if (result !== "ETIMEOUT") failure = /^(?:ECONNREFUSED|ENOSERVER)$/.test(result) ? "unreachable" : "error";
      if (records[4] && records[6]) finish();
      else if (records[4]?.length) finishAfter(IPV6_WAIT_MS);
      else if (pending === 0 && attempts.length > RETRY_AT.length) finish();
      else if (pending === 0) timers.push(setTimeout(send, timeoutMs / 50, attempts.length));
    }

    function send(number: number): void {
      if (number !== attempts.length) return;
      if (number === RETRY_AT.length) onLastAttempt?.();
      const attempt = borrowChannel(number);
      attempts.push(attempt);
      for (const family of [4, 6] as const) {
        if (records[family]) continue;
        pending++;
        attempt.channel[`resolve${family}`](name, { ttl: true }).then(
          (found) => receive(attempt, family, found),
          (error: NodeJS.ErrnoException) => receive(attempt, family, error.code ?? ""),
        );
      }
    }

    finishAfter(timeoutMs);
    send(0);
  });
  return { answer, cancel };
}
