// Opens a headline's article in its row. Closing only hides it, so that an episode plays on.
import { enhance } from "./enhance.ts";
import { announce, loadPage } from "./load.ts";
import { sendMarks, showReadState } from "./unread.ts";

export function openHeadlinesInPlace(): void {
  document.addEventListener("click", (event) => {
    const headline = (event.target as Element).closest(".headline > .row a")?.closest("article");
    if (!headline || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    event.preventDefault();
    void toggleHeadline(headline);
  });
  document.addEventListener("keydown", ({ key, target }) => {
    if (key === "Enter" && target instanceof HTMLElement && target.matches(".headline")) void toggleHeadline(target);
  });
}

export async function toggleHeadline(headline: HTMLElement): Promise<void> {
  const link = headline.querySelector<HTMLAnchorElement>(".row a");
  if (!link || headline.ariaBusy) return;
  if (!headline.querySelector(".text") && !(await loadArticle(headline, link.href))) return;
  link.ariaExpanded = String(headline.classList.toggle("open"));
  headline.scrollIntoView({ block: "nearest" });
}

/** Loading the article's page also marks it as read. */
async function loadArticle(headline: HTMLElement, url: string): Promise<boolean> {
  headline.ariaBusy = "true";
  await sendMarks();
  // With the query of this view, the answer has the same menu, and so all of its counts.
  const page = await loadPage(`${url}?from=headline&${location.search.slice(1)}`);
  headline.ariaBusy = null;
  const article = typeof page !== "string" && page.querySelector("main > article");
  if (!article) {
    announce(typeof page === "string" ? page : "You are signed out. Reload to sign in again.", true);
    return false;
  }
  showReadState(headline, page, true);
  headline.querySelector("footer")?.replaceWith(...article.children);
  enhance(headline);
  return true;
}
