// A generated web with a feed on each site, behind DNS and TLS. It needs `enterNamespace` to have been called.
import { execFileSync, fork } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { percentile, tempEnvironment } from "../measure.ts";
import { DOMAIN, hasDeadName, urlOf } from "./sites.ts";

export interface Conditions {
  /** Names and sites answer at once, and dead names fail at once. */
  noDelays?: boolean;
  /** A feed that has an ETag and never gains an entry lists only one. */
  shortenUnchanging?: boolean;
  /** One feed in 21 has gained an entry. */
  published?: boolean;
}

function createCertificate(): { key: string; certificate: string } {
  const { folder } = tempEnvironment();
  const [key, certificate] = [join(folder, "site.key"), join(folder, "site.crt")];
  const openssl = (...args: string[]) => execFileSync("openssl", args, { stdio: "pipe" });
  openssl("ecparam", "-genkey", "-name", "prime256v1", "-out", key);
  const names = ["-subj", "/O=Benchmark", "-addext", `subjectAltName=DNS:*.${DOMAIN}`];
  openssl("req", "-new", "-x509", "-key", key, "-out", certificate, ...names);
  return { key, certificate };
}

export async function startWeb(feeds: number) {
  const { key, certificate } = createCertificate();
  const child = fork(new URL("./servers.ts", import.meta.url), [String(feeds), key, certificate]);
  child.on("exit", (status) => {
    if (status !== 0) throw new Error("The benchmark's servers ended early.");
  });
  const reply = async (): Promise<number[]> => (await once(child, "message"))[0];
  const kilobytes = (await reply()).map((bytes) => Math.round(bytes / 1000));
  const mean = Math.round(kilobytes.reduce((sum, size) => sum + size) / kilobytes.length);
  const [least, median, most] = [Math.min(...kilobytes), percentile(kilobytes, 50), Math.max(...kilobytes)];
  console.error(`Feeds have ${least} to ${most} KB, with a median of ${median} KB and a mean of ${mean} KB.`);

  const sites = Array.from({ length: feeds }, (_, site) => site);
  let conditions: Conditions = {};
  /** Returns the sites that were asked for their feed since the last call. */
  function sendConditions(): Promise<number[]> {
    child.send(conditions);
    return reply();
  }
  return {
    urls: sites.map(urlOf),
    /** Makes Node and libcurl trust the sites. */
    env: { NODE_EXTRA_CA_CERTS: certificate, CURL_CA_BUNDLE: certificate },
    async setConditions(next: Conditions): Promise<void> {
      conditions = next;
      await sendConditions();
    },
    /** How many feeds with a live name got no request since the last call of this or of `setConditions`. */
    async countMissed(): Promise<number> {
      const asked = new Set(await sendConditions());
      return sites.filter((site) => !hasDeadName(site) && !asked.has(site)).length;
    },
    close: () => child.disconnect(),
  };
}
