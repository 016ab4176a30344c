import { request } from "node:http";
import type { Socket } from "node:net";
import { unescape as percentDecode } from "node:querystring";
import type { Deadline } from "../deadline.ts";
import { OfflineError, ProxyRefusalError } from "../errors.ts";

export interface ProxyOptions {
  http?: string;
  https?: string;
  noProxy?: string;
}

export function portOf(url: URL): number {
  return Number(url.port) || (url.protocol === "https:" ? 443 : 80);
}

/** Gives the proxy for a URL, or null. Without `https`, the `http` proxy serves both schemes. */
export function createProxyChoice({ http, https = http, noProxy = "" }: ProxyOptions): (url: URL) => URL | null {
  const [plain, secure] = [http ? new URL(http) : null, https ? new URL(https) : null];
  const exceptions = (noProxy.toLowerCase().match(/[^,\s]+/g) ?? []).map((entry) => {
    const [, name = entry, port] = /^(.+):(\d+)$/.exec(entry) ?? [];
    return { name: name.replace(/^\*?\./, ""), port: Number(port) };
  });
  return (url) => {
    const isExcepted = exceptions.some(
      ({ name, port }) => (!port || port === portOf(url)) && (name === "*" || `.${url.hostname}`.endsWith(`.${name}`)),
    );
    if (isExcepted) return null;
    return url.protocol === "https:" ? secure : plain;
  };
}

/** The value of an `Authorization` header for the name and password in `url`. */
export function basicCredentials({ username, password }: URL): string {
  return `Basic ${Buffer.from(percentDecode(`${username}:${password}`)).toString("base64")}`;
}

export function proxyHeaders(proxy: URL): Record<string, string> {
  return proxy.username ? { "proxy-authorization": basicCredentials(proxy) } : {};
}

/** Has the proxy at the other end of `socket` connect it to the host of `url`. */
export function openTunnel(socket: Socket, proxy: URL, url: URL, deadline: Deadline): Promise<void> {
  return deadline.step((resolve, reject) => {
    const path = `${url.hostname}:${portOf(url)}`;
    const headers = { host: path, connection: "keep-alive", ...proxyHeaders(proxy) };
    request({ method: "CONNECT", path, headers, createConnection: () => socket })
      .on("error", () => reject(new ProxyRefusalError()))
      .on("connect", ({ statusCode }) => {
        if (statusCode === 200) resolve();
        else reject(statusCode === 407 ? new OfflineError("proxy") : new ProxyRefusalError());
      })
      .end();
    return () => socket.destroy();
  });
}
