import { enhance } from "./enhance.ts";
import { announce, errorNotice, loadPage } from "./load.ts";

let loading: Promise<void> | undefined;
const nearEnd = new IntersectionObserver(
  (entries) => {
    if (entries.some(({ isIntersecting }) => isIntersecting)) void loadOlder();
  },
  { rootMargin: "0px 0px 200% 0px" },
);

const olderLink = (): HTMLAnchorElement | null => document.querySelector(".end a[rel=next]");

export function loadOnScroll(): void {
  const link = olderLink();
  if (!link) return;
  nearEnd.observe(link);
  link.addEventListener("click", (event) => {
    event.preventDefault();
    void loadOlder();
  });
}

/** Appends the next page, if there is one. Concurrent calls share one request. */
export function loadOlder(): Promise<void> {
  loading ??= append().finally(() => {
    loading = undefined;
  });
  return loading;
}

async function append(): Promise<void> {
  const link = olderLink();
  const end = link?.parentElement;
  if (!link || !end) return;
  link.textContent = "Loading…";
  const page = await loadPage(link.href);
  document.querySelector("#load-error")?.remove();
  if (typeof page === "string") {
    link.textContent = "Try again";
    end.before(Object.assign(errorNotice(page), { id: "load-error" }));
    announce(page);
    return;
  }
  const articles = [...page.querySelectorAll("main > article")];
  const next = page.querySelector("main > .end");
  // The last page of a search may be empty though earlier pages were not, and must not say "Nothing found".
  if (next?.matches(".empty") && document.querySelector("main > article")) {
    next.className = "end";
    next.replaceChildren("That's everything.");
  }
  nearEnd.disconnect();
  end.replaceWith(...articles, next ?? "");
  for (const article of articles) enhance(article);
  loadOnScroll();
}
