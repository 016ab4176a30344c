import { announce, loadPage, problemOf } from "./load.ts";
import { polish } from "./polish.ts";

let loading: Promise<void> | undefined;
const nearEnd = new IntersectionObserver(
  (sightings) => {
    if (sightings.some(({ isIntersecting }) => isIntersecting)) void loadOlder();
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

/** Adds the next page, if there is one. Asking again meanwhile waits for the same page. */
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
  document.querySelector("#stalled")?.remove();
  if (typeof page === "string") {
    link.textContent = "Try again";
    end.before(Object.assign(problemOf(page), { id: "stalled" }));
    announce(page);
    return;
  }
  const articles = [...page.querySelectorAll("main > article")];
  const next = page.querySelector("main > .end");
  // The last stretch of a search may be empty though earlier ones were not.
  if (next?.matches(".empty") && document.querySelector("main > article")) {
    next.className = "end";
    next.replaceChildren("That's everything.");
  }
  nearEnd.disconnect();
  end.replaceWith(...articles, next ?? "");
  for (const article of articles) polish(article);
  loadOnScroll();
}
