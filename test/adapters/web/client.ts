// A visitor without a browser: one cookie, and forms posted as our own pages would.
import { parseHTML } from "linkedom";
import type { Seat } from "../../fakes/chat.ts";
import { freePort } from "../../free-port.ts";

export async function readerSettings() {
  const PORT = await freePort();
  return { PORT, PUBLIC_URL: `http://127.0.0.1:${PORT}` };
}

export function linkIn(text: string): string {
  return /https?:\S+\/sign-in\/\w+/.exec(text)![0];
}

export async function signInLink(seat: Seat): Promise<string> {
  return linkIn((await seat.command("feedkeep reader")).text);
}

export type Client = ReturnType<typeof clientOf>;

let visitors = 0;

/** Each comes through a proxy from an address of its own, so that tests do not use up one another's limits. */
export function clientOf({ PORT, PUBLIC_URL = "" }: Record<string, string>) {
  const headers = { cookie: "", "x-forwarded-for": `192.0.2.${++visitors}` };

  async function request(address: string, init: RequestInit = {}) {
    const { pathname, search } = new URL(address, PUBLIC_URL);
    const response = await fetch(`http://127.0.0.1:${PORT}${pathname}${search}`, {
      redirect: "manual",
      ...init,
      headers: { ...headers, ...init.headers },
    });
    headers.cookie = response.headers.get("set-cookie")?.split(";")[0] ?? headers.cookie;
    const html = await response.text();
    let page: ReturnType<typeof parseHTML> | undefined;
    function all(selector: string) {
      page ??= parseHTML(html);
      return [...page.document.querySelectorAll(selector)];
    }
    const texts = (selector: string) => all(selector).map((element) => element.textContent.trim());
    return { status: response.status, headers: response.headers, html, all, texts };
  }

  const post = (address: string, fields: Record<string, string> = {}, more = {}) =>
    request(address, {
      method: "POST",
      body: new URLSearchParams(fields),
      headers: { origin: new URL(PUBLIC_URL).origin, ...more },
    });

  return {
    headers,
    request,
    post,
    signedIn: async () => (await request("/")).all("#menu").length > 0,
    /** The titles of a view's articles, through every page. `between` runs after each. */
    async titles(address: string, between?: () => unknown) {
      const titles: string[] = [];
      for (let next: string | null | undefined = address; next; await between?.()) {
        const page = await request(next);
        titles.push(...page.texts("article h2"));
        next = page.all("a[rel=next]")[0]?.getAttribute("href");
      }
      return titles;
    },
  };
}
