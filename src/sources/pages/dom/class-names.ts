import type { Element } from "domhandler";
import { memoize } from "./elements.ts";

/** Classes that describe one entry or a passing state, as WordPress's `tag-travel` does, and not the element's role. */
const STATE =
  /^(?:(?:tag|category|format|status|has|is|no|not|with|without|js)[-_].*|odd|even|alt|first|last|active|current|selected|new|hot|read|unread|visited|sticky|pinned|featured|locked|closed|clearfix|.*[-_](?:odd|even|first|last|read|unread|new))$/i;
/** Utility classes, as in Bootstrap and Tailwind, which change with every touch of the layout. */
const UTILITY =
  /^(?:[mp][trblxyse]?|[whd]|col|text|bg|font|flex|grid|gap|space|items|justify|align|border|rounded|shadow|max|min|leading|tracking|overflow|transition)-|^(?:flex|grid|block|relative|absolute|group|border|rounded|shadow|underline|transition)$/;
/** Names from CSS-in-JS libraries and CSS modules, which change with every build. */
const GENERATED =
  /\d|^(?:css|sc|jsx|svelte|astro|emotion|framer)-|module|^[A-Z]\w+_\w+__|^[a-z]{1,2}[A-Z][a-zA-Z]{3,4}$|^_|___|[A-Z]{2}|[-_][a-z]*[A-Z]|[A-Z][a-z]?(?:[A-Z]|$)|[b-df-hj-np-tv-xz]{6}/;

/** Whether a class or an id can be expected on later versions of the page, and needs no escape in a selector. */
export function isStableName(name: string): boolean {
  return /^[a-z][\w-]{1,39}$/i.test(name) && !GENERATED.test(name) && !STATE.test(name) && !UTILITY.test(name);
}

export const stableClassesOf = memoize((element: Element): string[] =>
  (element.attribs.class ?? "").split(/\s+/).filter(isStableName),
);

/** What the page calls an element, as lower-case words: `class="postTitle_x1"` gives `post title x1`. */
export const wordsOf = memoize(({ name, attribs }: Element): string => {
  // The id of a section or a heading is made from its text, and says nothing about its role.
  const id = /^(?:section|h\d)$/.test(name) || /\bsection\b/.test(attribs.class ?? "") ? "" : attribs.id;
  return [attribs.class, id, attribs.itemprop, attribs.role]
    .join(" ")
    .split(/\s+/)
    .filter(
      (token) =>
        !STATE.test(token) && !/[:[]|^(?:text|bg|border|btn)-(?:primary|secondary)|[-_](?:with|has|no)[-_]/.test(token),
    )
    .join(" ")
    .replace(/([a-z])([A-Z])/g, "$1 $2")
    .replace(/[-_]+/g, " ")
    .toLowerCase();
});
