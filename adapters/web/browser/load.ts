const UNREACHABLE = "The reader could not be reached. Check your connection and try again.";

/** Fetches one of our pages, or gives the sentence that says why not. */
export async function loadPage(url: string, form?: URLSearchParams): Promise<Document | string> {
  try {
    const response = await fetch(url, form && { method: "POST", body: form });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return response.ok ? page : (page.querySelector(".notice")?.textContent ?? UNREACHABLE);
  } catch {
    return UNREACHABLE;
  }
}

export function problemOf(text: string): HTMLElement {
  return Object.assign(document.createElement("p"), { className: "notice problem", textContent: text });
}

/** Tells screen readers, and with `visibly` also shows it for a moment. */
export function announce(text: string, visibly = false): void {
  const said = Object.assign(document.createElement("span"), { className: visibly ? "toast" : "unseen" });
  said.append(text);
  document.querySelector("#announcer")?.replaceChildren(said);
}
