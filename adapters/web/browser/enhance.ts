const HOUR = 3_600_000;
/** Emoji, badges and formulas stay in their line of text. A taller image gets a line of its own. */
const MAX_INLINE_IMAGE_HEIGHT = 48;
const relative = new Intl.RelativeTimeFormat("en");

/**
 * Applies what needs a browser to the content under `root`: local times, image sizing, and controls that need script.
 */
export function enhance(root: Element): void {
  for (const time of root.querySelectorAll("time")) {
    const date = new Date(time.dateTime);
    if (!time.matches(".age")) time.textContent = shortDate(date);
    time.title = date.toLocaleString(undefined, { dateStyle: "full", timeStyle: "short" });
  }
  for (const image of root.querySelectorAll<HTMLImageElement>(".text img")) {
    const showAltText = (): void =>
      image.replaceWith(Object.assign(document.createElement("small"), { textContent: image.alt }));
    const classifyBySize = (): unknown => image.classList.toggle("picture", image.height > MAX_INLINE_IMAGE_HEIGHT);
    image.addEventListener("error", showAltText);
    image.addEventListener("load", classifyBySize);
    if (image.complete && image.currentSrc) image.decode().then(classifyBySize, showAltText);
  }
  // Browsers offer the clipboard only on https and localhost.
  for (const control of root.querySelectorAll<HTMLElement>(isSecureContext ? ".keys, [data-copy]" : ".keys")) {
    control.hidden = false;
  }
}

function shortDate(date: Date): string {
  const hours = (Date.now() - date.getTime()) / HOUR;
  if (hours < 0 || hours >= 24) return date.toLocaleDateString(undefined, { dateStyle: "medium" });
  return hours < 1 ? relative.format(-Math.ceil(hours * 60), "minute") : relative.format(-Math.floor(hours), "hour");
}
