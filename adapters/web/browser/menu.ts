/** Keeps the feed being read in view in a long menu, which each page load would otherwise leave at its top. */
export function revealCurrentRow(): void {
  const menu = document.getElementById("menu");
  if (!menu) return;
  const reveal = (): void => {
    const top = menu.querySelector<HTMLElement>("[aria-current]")?.offsetTop ?? 0;
    // `scrollIntoView` would also move the point from which Tab starts.
    if (top > menu.clientHeight * 0.8) menu.scrollTop = top - menu.clientHeight / 3;
  };
  reveal();
  // On a phone the menu has no size until it is opened.
  menu.addEventListener("toggle", reveal);
}
