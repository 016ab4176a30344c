const UNREACHABLE = "The reader could not be reached. Check your connection and try again.";

/** Fetches and parses a page of the reader. On failure, returns the error message to show. */
export async function loadPage(url: string, form?: URLSearchParams, options?: RequestInit): Promise<Document | string> {
  try {
    const response = await fetch(url, form && { method: "POST", body: form, ...options });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    return response.ok ? page : (page.querySelector(".notice")?.textContent ?? UNREACHABLE);
  } catch {
    return UNREACHABLE;
  }
}

export function errorNotice(text: string): HTMLElement {
  return Object.assign(document.createElement("p"), { className: "notice problem", textContent: text });
}

/** Announces `text` to screen readers, and with `visibly` also shows it as a toast. */
export function announce(text: string, visibly = false): void {
  const message = Object.assign(document.createElement("span"), { className: visibly ? "toast" : "visually-hidden" });
  message.append(text);
  document.querySelector("#announcer")?.replaceChildren(message);
}
