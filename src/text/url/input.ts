import { parsePageUrl, toPageUrl } from "./page-url.ts";

/** Normalises what a person typed or pasted to an absolute http(s) URL. Null when it is not a URL. */
export function cleanUrl(input: string): string | null {
  const text = unwrap(input.replace(/[\u200b-\u200f\u2060\ufeff]/g, "").trim())
    .replace(/&(?:amp;|#0?38;)+/gi, "&")
    .replace(/^(?:view-source|feed|rss|podcast|pcast|itpc):(?:\/\/)?(?=https?:)/i, "")
    .replace(/^(?:(?:feed|rss|podcast|pcast|itpc):)?\/\//i, "");
  if (text.length > 4000 || /[\r\n]/.test(text)) return null;
  const url = /^https?:\//i.test(text) ? URL.parse(text) : parseWithoutScheme(text);
  if (!url || !/^(?:\[.+\]|[\w-]+(?:\.[\w-]+)*\.?)$/.test(url.hostname)) return null;
  const page = parsePageUrl(url.href);
  url.hash = "";
  return page ? toPageUrl(page) : url.href;
}

/** Strips quotes, Markdown link syntax, and the angle brackets that Discord and Slack put around links. */
function unwrap(text: string): string {
  // Slack puts `http://` before a bare name, and keeps what was typed as the label.
  const bare = /^<http:\/\/([^|>]+)\|\1>$/.exec(text.slice(0, 9000))?.[1];
  if (bare) return bare;
  const inner = /^<([^|>]*)(?:\|[^>]*)?>$|^\[[^\]]*\]\(<?([^>]*?)>?\)$|^["'`“‘](.*)["'`”’]$/.exec(text.slice(0, 9000));
  return (inner?.[1] ?? inner?.[2] ?? inner?.[3] ?? text).trim();
}

function parseWithoutScheme(text: string): URL | null {
  const account = /^@([\w.-]+)@([\w-]+(?:\.[\w-]+)+)$/.exec(text);
  if (account) return URL.parse(`https://${account[2]}/@${account[1]}`);
  if (/^\/?[ru]\/[\w+-]+\/?$/.test(text)) return URL.parse(text, "https://www.reddit.com/");
  const [, host, port] = /^(\[[\da-f:.]+\]|[^\s/\\?#:@.][^\s/\\?#:@]*)(:\d+)?(?:[/?#]|$)/i.exec(text) ?? [];
  if (!host || !(port || host === "localhost" || /[.:]./.test(host))) return null;
  // An IP address, `localhost` or a custom port is nearly always a local service without a certificate.
  const useHttp = port ? !port.endsWith("443") : /^(?:localhost|[\d.]+|\[.*)$/.test(host);
  return URL.parse(`${useHttp ? "http" : "https"}://${text}`);
}
