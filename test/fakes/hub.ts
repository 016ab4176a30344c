// WebSub hubs on loopback. Each kind differs from the specification as its real counterpart is documented to.
import { createHmac, randomUUID } from "node:crypto";
import { text } from "node:stream/consumers";
import { type MarkedEntry, rss, type Site, type TestFeed } from "../site.ts";
import { until } from "../until.ts";

export const HUB_KINDS = ["plain", "google", "superfeedr", "wordpress"] as const;
const LEASE_SECONDS = { plain: null, google: 5 * 86_400, superfeedr: null, wordpress: 10 * 365 * 86_400 };

export interface HubSubscription {
  topic: string;
  callback: string;
  secret: string;
}

export type FakeHub = ReturnType<typeof startFakeHub>;

/** As YouTube pushes a video: in Atom, with no text, under a title that is not the channel's. */
function thinAtom({ guid, title, link, date }: MarkedEntry): string {
  const fields = `<id>${guid}</id><title>${title}</title><link rel="alternate" href="${link}"/>`;
  const entry = `<entry>${fields}<published>${date?.toISOString()}</published></entry>`;
  return `<feed xmlns="http://www.w3.org/2005/Atom"><title>YouTube video feed</title>${entry}</feed>`;
}

export function startFakeHub(site: Site, kind: (typeof HUB_KINDS)[number] = "plain") {
  const subscriptions = new Map<string, HubSubscription>();

  async function verify(mode: string, subscription: HubSubscription, asked?: string | null): Promise<boolean> {
    const challenge = randomUUID();
    const query = new URLSearchParams({
      "hub.mode": mode,
      "hub.topic": subscription.topic,
      "hub.challenge": challenge,
      "hub.lease_seconds": String(hub.leaseSeconds ?? asked ?? 86_400),
    });
    const response = await fetch(`${subscription.callback}?${query}`).catch(() => null);
    if (!response?.ok || (await response.text()) !== challenge) return false;
    hub.verified.push(mode);
    if (mode === "subscribe") subscriptions.set(subscription.callback, subscription);
    else subscriptions.delete(subscription.callback);
    return true;
  }

  const endpoint = site.serve(async (request, response) => {
    const form = new URLSearchParams(await text(request));
    hub.requests.push(form);
    const [mode = "", topic = "", callback = "", secret = ""] = ["mode", "topic", "callback", "secret"].map(
      (name) => form.get(`hub.${name}`) ?? "",
    );
    const confirm = () => verify(mode, { topic, callback, secret }, form.get("hub.lease_seconds"));
    if (request.method !== "POST" || !topic || !callback || secret.length >= 200) response.writeHead(400).end();
    else if (kind === "wordpress") response.writeHead(form.has("hub.verify") && (await confirm()) ? 204 : 400).end();
    else if (kind === "superfeedr" && callback.length > 250) response.writeHead(422).end("The callback is too long");
    else if (kind === "superfeedr" && form.get("hub.verify") !== "async")
      response.writeHead((await confirm()) ? 204 : 422).end();
    else {
      response.writeHead(202).end();
      if (hub.callsBack) await confirm();
    }
  });

  const hub = {
    // The specification lets a hub redirect a request.
    url:
      kind === "plain" ? site.serve((_, response) => response.writeHead(307, { location: endpoint }).end()) : endpoint,
    leaseSeconds: LEASE_SECONDS[kind] as number | null,
    callsBack: true,
    requests: [] as URLSearchParams[],
    /** The mode of each verification that succeeded. */
    verified: [] as string[],
    subscriptions,
    verify,
    /** A new feed that names this hub. */
    feed(self?: string): TestFeed {
      const feed = site.feed();
      feed.head = `<atom:link rel="hub" href="${hub.url}"/><atom:link rel="self" href="${self ?? feed.url}"/>`;
      return feed;
    },
    subscribed: (topic: string) =>
      until(`a subscription to ${topic}`, () => [...subscriptions.values()].find((one) => one.topic === topic)),
    /** Returns the status of the last try. */
    async send({ callback, secret }: HubSubscription, body: string): Promise<number> {
      const method = kind === "plain" ? "sha512" : "sha1";
      const headers = { "x-hub-signature": `${method}=${createHmac(method, secret).update(body).digest("hex")}` };
      for (let tries = kind === "superfeedr" ? 4 : 1; ; ) {
        const { status, ok } = await fetch(callback, { method: "POST", headers, body, redirect: "manual" });
        if (status === 410 || (kind === "wordpress" && !ok)) subscriptions.delete(callback);
        if (status === 200 || --tries === 0) return status;
      }
    },
    async push(feed: TestFeed, entry: MarkedEntry): Promise<number> {
      const others = kind === "plain" ? feed.entries.filter((other) => other !== entry) : [];
      const body = kind === "google" ? thinAtom(entry) : rss(feed.title, [entry, ...others]);
      return hub.send(await hub.subscribed(feed.url), body);
    },
  };
  return hub;
}
