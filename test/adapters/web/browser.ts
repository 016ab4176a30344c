// The Chromium on PATH, kept away from every host but this one.
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, type BrowserContextOptions, chromium, type Page } from "playwright-core";
import type { Client } from "./client.ts";

/** The headless shell comes first, since it needs about half the CPU time of the whole browser. */
export const CHROMIUM = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
  .flatMap((name) => (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, name)))
  .find(existsSync);

const PICTURE = `<svg xmlns="http://www.w3.org/2000/svg" width="800" height="400"><path fill="#89a" d="M0 0h800v400H0z"/></svg>`;

export function launch(): Promise<Browser> {
  return chromium.launch({
    executablePath: CHROMIUM,
    args: [
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-quic",
      "--disable-gpu",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
}

/** A page with cookies of its own. Any picture from elsewhere is a grey box. */
export async function newPage(browser: Browser, options?: BrowserContextOptions): Promise<Page> {
  const context = await browser.newContext(options);
  await context.route(
    (url) => url.hostname !== "127.0.0.1",
    (route) =>
      route.request().resourceType() === "image"
        ? route.fulfill({ contentType: "image/svg+xml", body: PICTURE })
        : route.abort(),
  );
  context.setDefaultTimeout(20_000);
  return context.newPage();
}

/** A page that shares the session of a client. Signing in and following are much cheaper without a browser. */
export async function pageOf(client: Client, browser: Browser, options?: BrowserContextOptions): Promise<Page> {
  const page = await newPage(browser, options);
  const [name = "", value = ""] = client.headers.cookie.split("=");
  await page.context().addCookies([{ name, value, domain: "127.0.0.1", path: "/" }]);
  return page;
}
