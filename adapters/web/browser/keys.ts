import { closePanels } from "./actions.ts";
import { toggleHeadline } from "./headlines.ts";
import { loadOlder } from "./scroll.ts";

/** An article that begins within this many pixels of the top is at the top. */
const TOP_MARGIN_PX = 40;

const KEYS: Record<string, () => unknown> = {
  j: next,
  k: previous,
  s: () => press("save"),
  t: tag,
  m: () => press("read"),
  o: () => press("original"),
  "/": search,
};

export function listenToKeys(): void {
  if (!document.querySelector("#menu")) return;
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape") closePanels();
    const typing = event.target instanceof HTMLInputElement || event.target instanceof HTMLMediaElement;
    const handler = typing || event.ctrlKey || event.metaKey || event.altKey ? undefined : KEYS[event.key];
    if (!handler) return;
    event.preventDefault();
    handler();
  });
}

function articles(): HTMLElement[] {
  return [...document.querySelectorAll<HTMLElement>("main > article")];
}

/** The focused article while it is on the screen, and otherwise the first article that is. */
function current(): HTMLElement | undefined {
  const onScreen = articles().filter((article) => {
    const { top, bottom } = article.getBoundingClientRect();
    // A headline is lower than the margin.
    return bottom > (article.matches(".headline:focus-within") ? 0 : TOP_MARGIN_PX) && top < innerHeight;
  });
  return onScreen.find((article) => article.contains(document.activeElement)) ?? onScreen[0];
}

function show(article: Element | null | undefined): void {
  if (!(article instanceof HTMLElement) || !article.matches("article")) return;
  article.focus({ preventScroll: true });
  article.scrollIntoView({ block: article.matches(".headline:not(.open)") ? "nearest" : "start" });
}

async function next(): Promise<void> {
  const article = current();
  const unreached =
    article && article.getBoundingClientRect().top > TOP_MARGIN_PX && !article.contains(document.activeElement);
  if (unreached) return show(article);
  if (article === articles().at(-1)) await loadOlder();
  show(article?.nextElementSibling);
}

function previous(): void {
  const article = current() ?? articles().at(-1);
  show(article && article.getBoundingClientRect().top < -TOP_MARGIN_PX ? article : article?.previousElementSibling);
}

function press(key: string): void {
  current()?.querySelector<HTMLElement>(`[data-key=${key}]`)?.click();
}

async function tag(): Promise<void> {
  const article = current();
  if (article?.matches(".headline:not(.open)")) await toggleHeadline(article);
  press("tag");
}

function search(): void {
  const input = document.querySelector<HTMLInputElement>("[role=search] input");
  if (input?.offsetParent === null) document.querySelector<HTMLElement>("#menu")?.showPopover();
  input?.focus();
  input?.select();
}
