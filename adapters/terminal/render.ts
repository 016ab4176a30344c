import { styleText } from "node:util";
import {
  type Block,
  type Card,
  type Control,
  listenLabel,
  type Message,
  type Span,
  shownParts,
  spansOf,
  stylesOf,
  type Text,
} from "../../src/chat/message.ts";

type Style = "bold" | "dim" | "italic" | "strikethrough" | "cyan";

const STYLES = { strong: "bold", emphasis: "italic", strike: "strikethrough" } as const;

/** Gives a button, or a menu's choice, the number that presses it. */
export type NumberControl = (label: string, id: string, value?: string) => number;

/** Feed text must not move the cursor or set the window's title. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, "");
}

export function render(message: Message, colour: boolean, number: NumberControl | null): string {
  const styled = (style: Style, text: string): string => (colour ? styleText(style, text) : text);
  const line = (text: Text): string =>
    spansOf(text)
      .map((part) => stylesOf(part).reduce((inner, style) => styled(STYLES[style], inner), span(part)))
      .join("");

  function span(part: Span): string {
    if (typeof part === "string") return printable(part);
    switch (part.kind) {
      case "strong":
      case "emphasis":
      case "strike":
        return printable(part.text);
      case "code":
        return styled("cyan", printable(part.text));
      case "link":
        return `${printable(part.text)} ${styled("dim", `<${printable(part.url)}>`)}`;
      case "url":
        return printable(part.url);
      case "time":
        return new Date(part.at).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });
      case "mention":
        return `@${printable(part.mention.name)}`;
      case "channel":
        return `#${printable(part.id)}`;
      case "command":
        return styled("cyan", printable(`/${part.name} ${part.args ?? ""}`.trim()));
    }
  }

  function card({ feed, title, summary, body, url, audio, author, at, links = [] }: Card): string {
    const byline = [feed, author, at && span({ kind: "time", at, style: "full" })].filter(Boolean).join(" · ");
    const listen = audio && `${listenLabel(audio.seconds)}: ${audio.url}`;
    const others = links.map((link) => `${link.text}: ${link.url}`);
    const lines = [url, listen, ...others].map((text) => text && printable(text));
    const text = body ? body.map(block).join("\n") : printable(summary ?? "");
    return [byline && styled("dim", printable(byline)), title && styled("bold", printable(title)), text, ...lines]
      .filter(Boolean)
      .join("\n");
  }

  function control(item: Control, numberOf: NumberControl): string {
    const key = (label: string, id: string, value?: string): string =>
      `${styled("cyan", `[${numberOf(label, id, value)}]`)} ${printable(label)}`;
    if (item.kind === "link") return span({ kind: "link", text: item.label, url: item.url });
    if (item.kind === "button") return key(item.label, item.id);
    const choices = item.choices.map(
      ({ label, value, description }) =>
        `  ${key(label, item.id, value)}${description ? styled("dim", `  ${printable(description)}`) : ""}`,
    );
    return [printable(item.placeholder), ...choices].join("\n");
  }

  function block(part: Block): string {
    switch (part.kind) {
      case "text":
        return line(part.text);
      case "heading":
        return styled("bold", line(part.text));
      case "note":
        return styled("dim", line(part.text));
      case "quote":
        return line(part.text).replace(/^/gm, "> ");
      case "list":
        return part.items
          .map(
            (item, i) =>
              `${"   ".repeat(part.indent ?? 0)}${part.start === undefined ? "•" : `${part.start + i}.`} ${line(item)}`,
          )
          .join("\n");
      case "code":
        return printable(part.text).replace(/^/gm, "    ");
      case "divider":
        return styled("dim", "─".repeat(40));
      case "card":
        return card(shownParts(part));
      case "controls":
        return number ? part.controls.map((item) => control(item, number)).join("  ") : "";
    }
  }

  return message.blocks.map(block).filter(Boolean).join("\n");
}
