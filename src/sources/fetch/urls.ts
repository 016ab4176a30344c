export function parseHttpUrl(text: string, base?: URL): URL | null {
  const url = URL.parse(text, base?.href);
  if (url?.protocol !== "http:" && url?.protocol !== "https:") return null;
  if (url.hash) url.hash = "";
  return url;
}

/** Copies the credentials of `from` into `url`, only within one origin or on an upgrade of the same host to https. */
export function withCredentials(url: URL, from: URL): URL {
  const isUpgrade = url.protocol === "https:" && url.host === from.host;
  if ((url.origin === from.origin || isUpgrade) && !url.username)
    Object.assign(url, { username: from.username, password: from.password });
  return url;
}
