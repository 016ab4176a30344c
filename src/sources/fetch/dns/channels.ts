import { Resolver as Channel } from "node:dns/promises";

const MAX_IDLE_CHANNELS = 64;
/** After this long the machine's list of name servers is read again, and its first server is asked first again. */
const SERVER_LIST_MS = 30_000;

export interface BorrowedChannel {
  channel: Channel;
  /** Cancels what is unanswered. The name server of a channel that `answered` is asked first from then on. */
  giveBack(answered: boolean): void;
}

/**
 * Lends c-ares channels, each to one lookup at a time. On a shared channel, one dead name would mark the name server
 * as failed for all names, and one socket's buffer would have to hold every answer. Each `attempt` at a name starts
 * with another server.
 */
export function createChannelPool(fixedServers: string[] | undefined): (attempt: number) => BorrowedChannel {
  let idle: Channel[] = [];
  let servers: string[] | undefined;
  let expiresAt = 0;

  return (attempt) => {
    if (performance.now() > expiresAt)
      [idle, servers, expiresAt] = [[], fixedServers, performance.now() + SERVER_LIST_MS];
    // A used channel shortens its time-out to fit the answers that it has seen, so a retry takes a new one.
    const used = attempt === 0 ? idle.pop() : undefined;
    const channel = used ?? new Channel({ timeout: 5000, tries: 1 });
    servers ??= channel.getServers();
    const first = attempt % servers.length || 0;
    const order = [...servers.slice(first), ...servers.slice(0, first)];
    // The machine's own list is left as c-ares read it, because `getServers` omits the zone of a link-local address.
    if (!used && (fixedServers || String(order) !== String(channel.getServers()))) channel.setServers(order);
    const home = idle;
    return {
      channel,
      giveBack(answered) {
        channel.cancel();
        if (!answered || home !== idle) return;
        if (first > 0) [idle, servers] = [[], order];
        if (idle.length < MAX_IDLE_CHANNELS) idle.push(channel);
      },
    };
  };
}
