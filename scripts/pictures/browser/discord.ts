import "@skyra/discord-components-core";
import type { APIComponentInMessageActionRow, APIEmbed, APIMessage, APIMessageTopLevelComponent } from "discord.js";
import { element, markdown } from "./discord-markdown.ts";

const [ROW, BUTTON, MENU, TEXT] = [1, 2, 3, 10];
const EPHEMERAL = 64;
const BUTTON_TYPES = [undefined, "primary", "secondary", "success", "destructive", "secondary"];

export function drawDiscord(column: Element, messages: APIMessage[], avatar: string): void {
  column.append(element("discord-messages", {}, ...messages.map((message) => drawMessage(message, avatar))));
}

function drawMessage({ author, content, embeds, components = [], flags }: APIMessage, avatar: string): Node {
  const ephemeral = (flags ?? 0) & EPHEMERAL ? "" : undefined;
  const message = element(
    "discord-message",
    { author: author.username, avatar, bot: "", ephemeral },
    ...(content ? markdown(content) : []),
    ...drawEmbeds(embeds),
    // With an embed, the action rows go into the `components` slot. Without one, they stay in order among the texts.
    element("div", { slot: embeds.length > 0 ? "components" : undefined }, ...components.flatMap(drawComponent)),
  );
  return Object.assign(message, { timestamp: today(Date.now()) });
}

function today(at: number | string): string {
  return `Today at ${new Date(at).toLocaleTimeString("en", { timeStyle: "short" })}`;
}

/** Discord draws embeds that share a `url` as the first of them, with all their pictures in a grid. */
function drawEmbeds(embeds: APIEmbed[]): Node[] {
  const [first] = embeds;
  if (!first?.url || embeds[1]?.url !== first.url) return embeds.map((embed) => drawEmbed(embed));
  const style = "width: 100%; aspect-ratio: 4 / 3; object-fit: cover";
  const pictures = embeds.map(({ image }) => element("img", { src: image?.url, style }));
  const grid = "display: grid; grid-template-columns: 1fr 1fr; gap: 4px; margin-top: 16px; max-width: 400px";
  return [drawEmbed({ ...first, image: undefined }, element("div", { style: grid }, ...pictures))];
}

function drawEmbed(
  { author, title, url, color = 0, description, image, footer, timestamp }: APIEmbed,
  ...gallery: Node[]
): Node {
  const small = [footer?.text, timestamp && today(timestamp)].filter(Boolean).join(" • ");
  return element(
    "discord-embed",
    {
      slot: "embeds",
      color: `#${color.toString(16).padStart(6, "0")}`,
      "author-name": author?.name,
      "embed-title": title,
      url,
      image: image?.url,
    },
    element("discord-embed-description", { slot: "description" }, ...markdown(description ?? ""), ...gallery),
    element("discord-embed-footer", { slot: "footer" }, small),
  );
}

function drawComponent(component: APIMessageTopLevelComponent): Node[] {
  if (component.type === TEXT && "content" in component) return markdown(component.content);
  if (component.type !== ROW || !("components" in component)) throw new Error(`Cannot draw type ${component.type}`);
  const controls = (component.components as APIComponentInMessageActionRow[]).map(drawControl);
  return [element("discord-action-row", {}, ...controls)];
}

function drawControl(control: APIComponentInMessageActionRow): Node {
  if (control.type === MENU && "placeholder" in control) {
    return element("discord-string-select-menu", { placeholder: control.placeholder });
  }
  if (control.type !== BUTTON || !("label" in control)) throw new Error(`Cannot draw type ${control.type}`);
  const label = [control.emoji?.name, control.label].filter(Boolean).join(" ");
  const url = "url" in control ? control.url : undefined;
  return element("discord-button", { type: BUTTON_TYPES[control.style], url }, label);
}
