import { readFileSync, statSync } from "node:fs";
import { isIP } from "node:net";

const RECHECK_MS = 1000;

export const HOSTS_FILE =
  process.platform === "win32" ? `${process.env.SystemRoot}\\System32\\drivers\\etc\\hosts` : "/etc/hosts";

export interface SearchList {
  domains: string[];
  /** A name with fewer dots than this is tried in `domains` before it is tried as written. */
  ndots: number;
}

/** Gives the parsed file, and reads it again when it has changed. A file that cannot be read counts as empty. */
export function watchFile<Parsed>(path: string, parse: (text: string) => Parsed): () => Parsed {
  let parsed = parse("");
  let version = "";
  let checkedAt = -Infinity;
  return () => {
    if (performance.now() - checkedAt < RECHECK_MS) return parsed;
    checkedAt = performance.now();
    try {
      const { ino, size, mtimeMs } = statSync(path);
      const current = `${ino} ${size} ${mtimeMs}`;
      if (current !== version) [parsed, version] = [parse(readFileSync(path, "utf8")), current];
    } catch (error) {
      // A passing error, such as too many open files, must not make the known names disappear.
      if ((error as NodeJS.ErrnoException).code === "ENOENT") [parsed, version] = [parse(""), ""];
    }
    return parsed;
  };
}

function wordsByLine(text: string): string[][] {
  return text.split("\n").map((line) =>
    line
      .replace(/[#;].*/, "")
      .trim()
      .toLowerCase()
      .split(/\s+/),
  );
}

/** The addresses of each name in a hosts file. */
export function parseHosts(text: string): Map<string, string[]> {
  const hosts = new Map<string, string[]>();
  for (const [address = "", ...names] of wordsByLine(text)) {
    if (isIP(address)) for (const name of names) hosts.set(name, [...(hosts.get(name) ?? []), address]);
  }
  return hosts;
}

/** The search list in the text of a resolv.conf. */
export function parseSearchList(text: string): SearchList {
  const list: SearchList = { domains: [], ndots: 1 };
  for (const [keyword, ...values] of wordsByLine(text)) {
    if (keyword === "search" || keyword === "domain")
      list.domains = values.map((domain) => domain.replace(/\.$/, "")).filter(Boolean);
    if (keyword === "options") list.ndots = Number(/\bndots:(\d+)/.exec(values.join(" "))?.[1] ?? list.ndots);
  }
  return list;
}

/** The full names to ask name servers for, in order. */
export function expandName(name: string, { domains, ndots }: SearchList): string[] {
  if (name.endsWith(".")) return [name.slice(0, -1)];
  const searched = domains.map((domain) => `${name}.${domain}`);
  return name.split(".").length > ndots ? [name, ...searched] : [...searched, name];
}
