import { html } from "hono/html";
import type { Html } from "./fragments.ts";

const PATHS = {
  original: "M14 5h5v5M19 5l-8 8M17 14v5H5V7h5",
  save: "M7 4h10v16l-5-4-5 4z",
  tag: "M4 4h7l9 9-7 7-9-9zM8.5 8.5h.01",
  share: "M12 15V4M8 8l4-4 4 4M5 13v7h14v-7",
  email: "M4 6h16v12H4zM4 7l8 6 8-6",
  read: "M5 13l4 4L19 7",
  play: "M8 6l10 6-10 6z",
  expand: "M6 9l6 6 6-6",
  warning: "M12 4l9 16H3zM12 10v4M12 17h.01",
  folder: "M4 6h6l2 2h8v10H4z",
  menu: "M4 7h16M4 12h16M4 17h16",
};

export function icon(name: keyof typeof PATHS): Html {
  return html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d="${PATHS[name]}"/></svg>`;
}
