// Renders the Markdown that the bot writes for Discord as elements of @skyra/discord-components.

export function element(
  tag: string,
  attributes: Record<string, string | undefined>,
  ...children: (Node | string)[]
): HTMLElement {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value !== undefined) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const SPANS: [RegExp, (first: string, second: string) => Node | string][] = [
  [/^\\(.)/, (character) => character],
  [/^\*\*(.+?)\*\*/, (text) => element("discord-bold", {}, ...spans(text))],
  [/^\*(.+?)\*/, (text) => element("discord-italic", {}, ...spans(text))],
  [/^~~(.+?)~~/, (text) => element("s", {}, ...spans(text))],
  [/^`(.+?)`/, (text) => element("discord-code", {}, text)],
  [/^\[(.+?)\]\(<(.+?)>\)/, (text, href) => element("discord-link", { href }, text)],
  [/^<t:(\d+):(\w)>/, (seconds, style) => element("discord-time", {}, time(Number(seconds) * 1000, style))],
  [/^(.)/su, (character) => character],
];

function time(at: number, style: string): string {
  if (style !== "R") return new Date(at).toLocaleString("en", { dateStyle: "long", timeStyle: "short" });
  const minutes = Math.round((at - Date.now()) / 60_000);
  return minutes === 0 ? "a few seconds ago" : new Intl.RelativeTimeFormat("en").format(minutes, "minute");
}

function spans(text: string): (Node | string)[] {
  for (const [pattern, draw] of SPANS) {
    const [whole, first = "", second = ""] = pattern.exec(text) ?? [];
    if (whole) return [draw(first, second), ...spans(text.slice(whole.length))];
  }
  return [];
}

export function markdown(source: string): Node[] {
  return source
    .split(/\n?```\S*\n(.*?)\n```\n?/s)
    .flatMap((part, index) =>
      index % 2 === 1 ? element("discord-code", { multiline: "", embed: "" }, part) : part.split("\n").map(drawLine),
    );
}

function drawLine(line: string): Node {
  const [, indent = "", mark, text = ""] = /^( *)(### |-# |> |- |\d+\. )?(.*)/.exec(line) ?? [];
  if (!mark) return element("div", {}, ...(text ? spans(text) : [element("br", {})]));
  if (mark === "### ") return element("discord-header", { level: "3" }, ...spans(text));
  if (mark === "-# ") return element("discord-subscript", {}, ...spans(text));
  if (mark === "> ") return element("discord-quote", {}, ...spans(text));
  const item = element("discord-list-item", {}, ...spans(text));
  const list =
    mark === "- "
      ? element("discord-unordered-list", {}, item)
      : element("discord-ordered-list", { start: mark.slice(0, -2) }, item);
  return element("div", { style: `margin-left: ${indent.length * 6}px` }, list);
}
