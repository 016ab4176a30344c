import { isIP } from "node:net";
import { LRUCache } from "lru-cache";
import { DAY, HOUR } from "../../../time.ts";
import { LookupError, OfflineError } from "../errors.ts";
import { createNameServers, type NameServerAnswer } from "./name-servers.ts";
import { expandName, HOSTS_FILE, parseHosts, parseSearchList, type SearchList, watchFile } from "./system-files.ts";
import { getaddrinfo, limitSystemLookup, looksLocal, type SystemLookup } from "./system-lookup.ts";

const MAX_CACHED_NAMES = 16_384;
const TIMEOUT_MS = 5000;
/** How long a name's failure is cached, and an answer of the operating system, which comes without a TTL. */
const BRIEF_MS = 10_000;

/** Each defaults to the machine's own. */
export interface ResolverOptions {
  /** With these, nothing else is asked unless `systemLookup` is given too. */
  servers?: string[];
  hostsFile?: string;
  searchList?: SearchList;
  systemLookup?: SystemLookup;
  timeoutMs?: number;
}

interface Resolved {
  addresses: string[];
  /** The TTL has passed, and the name servers are down. */
  stale?: true;
}

export interface Resolver {
  /** Rejects with a `LookupError` or an `OfflineError`. An IP address resolves to itself. */
  resolve(hostname: string): Promise<Resolved>;
  close(): void;
}

/** Times are on the clock of `performance.now`. */
type CacheEntry = { expiresAt: number } & (Resolved | { failure: LookupError["reason"] });

/** Resolves names as the operating system would, but without a thread, so that a dead name delays no other. */
export function createResolver(options: ResolverOptions = {}): Resolver {
  const { servers, searchList, hostsFile = HOSTS_FILE, timeoutMs = TIMEOUT_MS } = options;
  const hosts = watchFile(hostsFile, parseHosts);
  const getSearchList = searchList ? () => searchList : watchFile("/etc/resolv.conf", parseSearchList);
  const nameServers = createNameServers(servers, timeoutMs);
  const askSystem = limitSystemLookup(options.systemLookup ?? (servers ? async () => [] : getaddrinfo), timeoutMs);
  const cache = new LRUCache<string, CacheEntry>({ max: MAX_CACHED_NAMES });
  const inFlight = new Map<string, Promise<CacheEntry>>();

  /** Resolves to null when the name servers are down. */
  async function lookUp(name: string): Promise<CacheEntry | null> {
    const brief = (): number => performance.now() + BRIEF_MS;
    let failure: NameServerAnswer["kind"] | undefined;
    for (const fullName of expandName(name, getSearchList())) {
      const answer = await nameServers.ask(fullName);
      if (answer.kind !== "answer") failure = answer.kind;
      else if (answer.records.length > 0) {
        const ttlMs = Math.min(HOUR, ...answer.records.map(({ ttl }) => ttl * 1000));
        return { addresses: answer.records.map(({ address }) => address), expiresAt: performance.now() + ttlMs };
      }
      if (failure && failure !== "error") break;
    }
    // The operating system also knows mDNS, NetBIOS, NSS modules and a VPN's name servers. It is not asked for a name
    // that timed out, because that would hold its thread for many seconds.
    if (!failure || failure === "unreachable" || (failure === "error" && looksLocal(name))) {
      const addresses = await askSystem(name);
      if (addresses.length > 0) return { addresses, expiresAt: brief() };
    }
    if (failure === "unreachable" || failure === "outage") return null;
    return { failure: failure ? "failed" : "unknown", expiresAt: brief() };
  }

  async function refresh(name: string, old: CacheEntry | undefined): Promise<CacheEntry> {
    const entry = await lookUp(name).finally(() => inFlight.delete(name));
    if (entry) {
      cache.set(name, entry);
      return entry;
    }
    if (old && "addresses" in old && performance.now() < old.expiresAt + DAY) return { ...old, stale: true };
    throw new OfflineError("name servers");
  }

  return {
    async resolve(hostname) {
      const name = hostname.replace(/^\[|\]$/g, "");
      if (isIP(name)) return { addresses: [name] };
      const listed = hosts().get(name.replace(/\.$/, ""));
      if (listed) return { addresses: listed };
      if (/(?:^|\.)localhost\.?$/.test(name)) return { addresses: ["127.0.0.1", "::1"] };
      let entry = cache.get(name);
      if (!entry || entry.expiresAt <= performance.now()) {
        const lookup = inFlight.get(name) ?? refresh(name, entry);
        inFlight.set(name, lookup);
        entry = await lookup;
      }
      if ("failure" in entry) throw new LookupError(entry.failure);
      return entry;
    },
    close: () => nameServers.close(),
  };
}
