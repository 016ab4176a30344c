// Marks entries as read when they are scrolled past or opened. An entry's element has its ref as `id`, and `data-read`.
import { announce, loadPage } from "./load.ts";

/** Marks are sent together, at most this often, which keeps them far below the limit on requests. */
const SEND_GAP_MS = 1500;
const RETRY_MS = 15_000;
const MAX_BATCH = 200;
/** An entry that ends within this many pixels of the top has been passed. */
const TOP_MARGIN_PX = 40;
const UNREAD = 'main [data-read="false"]';

const markAt = document.querySelector<HTMLElement>("[data-mark-at]")?.dataset.markAt;
const pending = new Set<string>();
/** Entries that were marked by hand, which scrolling then leaves alone. */
const byHand = new Set<string>();
let timer: ReturnType<typeof setTimeout> | undefined;
let sending: Promise<void> = Promise.resolve();

export function markWhileReading(): void {
  // After a reload, the Unread view has other entries at the old position.
  if (new URLSearchParams(location.search).get("view") === "unread") history.scrollRestoration = "manual";
  if (!markAt) return;
  const [navigation] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  // The browser's own return to an old position passes nothing.
  if (navigation?.type === "navigate" || history.scrollRestoration === "manual") watchScrolling(0);
  else addEventListener("load", () => requestAnimationFrame(() => watchScrolling(scrollY)));

  for (const type of ["click", "auxclick", "play"]) document.addEventListener(type, markOpened, true);
  document.addEventListener("visibilitychange", () => document.hidden && void sendBatch());
  addEventListener("pagehide", () => void sendBatch());
  document.addEventListener("submit", (event) => {
    const form = event.target as HTMLFormElement;
    if (!form.matches(".unread-bar form, .automatic") || pending.size === 0) return;
    // Undo would otherwise bring back what had been scrolled past.
    event.preventDefault();
    void sendMarks().then(() => form.submit());
  });
}

function watchScrolling(start: number): void {
  let before = start;
  function markPassed(): void {
    const distance = scrollY - before;
    before = scrollY;
    if (distance <= 0) return;
    // The last entries of a stream can never leave the screen. That many headlines have not all been looked at.
    const atEnd = !document.querySelector(".end [rel=next]") && scrollY + innerHeight >= document.body.scrollHeight - 2;
    for (const entry of document.querySelectorAll<HTMLElement>(UNREAD)) {
      const { bottom } = entry.getBoundingClientRect();
      const isPassed = bottom <= TOP_MARGIN_PX || (atEnd && !entry.matches(".headline"));
      if (bottom + distance > TOP_MARGIN_PX && isPassed) mark(entry);
    }
  }
  addEventListener("scroll", markPassed);
  // The page may have been scrolled before this script was loaded.
  markPassed();
}

function markOpened({ type, target }: Event): void {
  if (!(target instanceof Element)) return;
  const opens = type === "play" || target.closest(".title a, [data-key=original], [data-key=expand]");
  const entry = opens && target.closest<HTMLElement>(UNREAD);
  if (entry) mark(entry);
}

function mark(entry: HTMLElement): void {
  if (byHand.has(entry.id)) return;
  entry.dataset.read = "true";
  const button = entry.querySelector<HTMLButtonElement>("[data-key=read]");
  if (button) {
    Object.assign(button, { value: "unread", ariaPressed: "true" });
    button.lastChild?.replaceWith("Read");
  }
  pending.add(entry.id);
  timer ??= setTimeout(sendMarks, SEND_GAP_MS);
}

/** Sends the marks that wait. Call it before any request whose answer depends on them. */
export function sendMarks(): Promise<void> {
  clearTimeout(timer);
  timer = undefined;
  sending = sending.then(sendBatch);
  return sending;
}

async function sendBatch(): Promise<void> {
  const refs = [...pending].slice(0, MAX_BATCH);
  if (!markAt || refs.length === 0) return;
  for (const ref of refs) pending.delete(ref);
  const page = await loadPage(markAt, new URLSearchParams({ entries: refs.join(" ") }), { keepalive: true });
  const failed = typeof page === "string";
  if (failed) {
    for (const ref of refs) if (!byHand.has(ref)) pending.add(ref);
    announce(`Not marked as read yet. ${page}`, true);
  } else showCounts(page);
  if (pending.size > 0) timer ??= setTimeout(sendMarks, failed ? RETRY_MS : SEND_GAP_MS);
}

/** Takes over an entry's state from the page that answered one of its buttons. */
export function showReadState(entry: HTMLElement, page: Document, wasMarkedByHand: boolean): void {
  const read = page.querySelector<HTMLElement>("main [data-read]")?.dataset.read;
  if (read && !pending.has(entry.id)) entry.dataset.read = read;
  if (!wasMarkedByHand) return;
  byHand.add(entry.id);
  pending.delete(entry.id);
  showCounts(page);
}

function showCounts(page: Document): void {
  const countsIn = (root: Document): HTMLElement[] => [...root.querySelectorAll<HTMLElement>(".count")];
  const fresh = new Map(countsIn(page).map((count) => [count.dataset.of, count]));
  for (const count of countsIn(document)) count.replaceWith(fresh.get(count.dataset.of)?.cloneNode(true) ?? count);
}
