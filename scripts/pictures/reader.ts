// Plays the same person in the web reader, who follows a few more feeds there, in folders.
import type { Page } from "playwright-core";
import { signInLink } from "../../test/adapters/web/client.ts";
import type { Seat } from "../../test/fakes/chat.ts";
import type { Site } from "../../test/site.ts";
import { until } from "../../test/until.ts";
import type { Icons } from "./icons.ts";

/** The picture shows only the menu's count of their entries, which are older than those of the channel's feeds. */
const OWN_FEEDS = [
  { title: "Burrow releases", folder: "Work", entries: 1 },
  { title: "Plain Networking", folder: "Work", entries: 7 },
  { title: "Morning walks", folder: "Home", entries: 4 },
  { title: "The Slow Kitchen", folder: "Home", entries: 3 },
];

/** Leaves the page on the reader's first view, with its pictures and icons loaded. */
export async function openReader(page: Page, seat: Seat, site: Site, icons: Icons): Promise<void> {
  await page.goto(await signInLink(seat));
  await page.getByRole("button", { name: "Sign in" }).click();
  for (const { title, folder, entries } of OWN_FEEDS) {
    const feed = site.feed(
      Array.from({ length: entries }, () => site.entry()),
      title,
    );
    feed.head = icons.get(title);
    await page.goto(new URL("/following", page.url()).href);
    await page.locator("#address").fill(feed.url);
    await page.locator("#folder").fill(folder);
    await page.getByRole("button", { name: "Follow", exact: true }).click();
    await page.locator("#menu").getByText(title).waitFor();
  }
  await page.goto(new URL("/", page.url()).href);
  await until("the reader's pictures", () =>
    page
      .locator("#menu img, article:first-of-type img")
      .evaluateAll((images: HTMLImageElement[]) => images.every(({ naturalWidth }) => naturalWidth > 0)),
  );
}
