import { enhance } from "./enhance.ts";
import { announce, errorNotice, loadPage } from "./load.ts";
import { sendMarks, showReadState } from "./unread.ts";

/** Submits the forms under an article with `fetch`, so that the page and its scroll position stay. */
export function interceptForms(): void {
  document.addEventListener("submit", (event) => {
    const form = event.target as HTMLFormElement;
    const article = form.closest("article");
    if (!article) return;
    event.preventDefault();
    if (article.ariaBusy) return;
    article.ariaBusy = "true";
    void send(article, form, event.submitter).finally(() => {
      article.ariaBusy = null;
    });
  });

  document.addEventListener("click", (event) => {
    const target = event.target as Element;
    const panel = target.closest("footer details");
    closePanels(panel);
    if (target.closest("footer summary") && panel instanceof HTMLDetailsElement && !panel.open) {
      event.preventDefault();
      panel.open = true;
      focusPanel(panel);
    }
    if (target.matches("[data-copy]")) void copy(target, panel?.querySelector("input"));
  });
}

export function closePanels(except: Element | null = null): void {
  for (const panel of document.querySelectorAll<HTMLDetailsElement>("footer details[open]")) {
    if (panel === except) continue;
    if (panel.contains(document.activeElement)) panel.querySelector("summary")?.focus();
    panel.open = false;
  }
}

function focusPanel(panel: Element): void {
  const input = panel.querySelector("input");
  input?.focus({ preventScroll: true });
  input?.setSelectionRange(input.readOnly ? 0 : input.value.length, input.value.length);
  panel.querySelector("form")?.scrollIntoView({ block: "nearest" });
}

async function send(article: HTMLElement, form: HTMLFormElement, button: HTMLElement | null): Promise<void> {
  const fields = new URLSearchParams([...new FormData(form, button)] as string[][]);
  const key = (form.closest("details") ?? form).querySelector<HTMLElement>("[data-key]")?.dataset.key;
  await sendMarks();
  // With the query of this view, the answer has the same menu, and so all of its counts.
  const page = await loadPage(form.action + location.search, fields);
  if (typeof page === "string") {
    article.querySelector(".status")?.replaceChildren(errorNotice(page));
    return announceNotice(article);
  }
  const hadFocus = form.contains(document.activeElement);
  const replace = (within: ParentNode, part: string): Element | null => {
    const fresh = page.querySelector(part);
    if (fresh) within.querySelector(part)?.replaceWith(fresh);
    return fresh;
  };
  const expanded = fields.get("do") === "expand";
  const wasExpanded = !article.querySelector("[data-key=expand]");
  const top = scrollY;
  if (expanded) replace(article, ".text");
  const footer = replace(article, "footer");
  // The server does not know that the full text is already here.
  if (wasExpanded) footer?.querySelector("[data-key=expand]")?.parentElement?.remove();
  replace(document, "#menu-tags");
  showReadState(article, page, key === "read");
  enhance(article);
  // Scroll anchoring would keep the next article in view, and so jump over the new text.
  if (expanded) scrollTo({ top, behavior: "instant" });

  announceNotice(article);
  const open = footer?.querySelector("details[open]");
  if (open) focusPanel(open);
  else if (hadFocus)
    (footer?.querySelector<HTMLElement>(`[data-key=${key}]`) ?? article).focus({ preventScroll: true });
}

/**
 * Announces the footer's notice. It is also shown as a toast when the footer is off screen or hidden, as after a keyboard
 * shortcut.
 */
function announceNotice(article: Element): void {
  const notice = article.querySelector(".notice");
  if (!notice) return;
  const { bottom, height } = notice.getBoundingClientRect();
  announce(notice.textContent, bottom > innerHeight || height === 0);
}

async function copy(button: Element, input: HTMLInputElement | null | undefined): Promise<void> {
  input?.select();
  button.textContent = await navigator.clipboard.writeText(input?.value ?? "").then(
    () => "Copied",
    () => "Copy it by hand",
  );
}
