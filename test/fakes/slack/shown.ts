// Reads Block Kit as Slack's client would draw it.
import type { Shown } from "../chat.ts";
import { partsOf } from "./limits.ts";
import { nameEmoji } from "./typing.ts";
import type { Content, Message, View, World } from "./world.ts";

export function showMessage(world: World, message: Message): Shown {
  const thread = world.replies(message).length > 0;
  // An edit puts the app's own name back.
  const { username: name, icon_url: icon = null } = message.content;
  const sender = message.customized && message.edits === 0 && { sender: { name, icon } };
  return {
    ...show(world, message.content),
    ...sender,
    id: message.ts,
    pings: message.pings,
    edits: message.edits,
    thread,
  };
}

export function showView(world: World, { id, content, edits }: View): Shown {
  const shown = { ...show(world, content), id, pings: [], edits, thread: false };
  const fields = content.blocks!.filter((block) => block.type === "input");
  if (fields.length === 0) return shown;
  const form = Object.fromEntries(fields.map(({ block_id, element }) => [block_id, presentValue(element)]));
  return { ...shown, text: `${content.title.text}\n${shown.text}`, form };
}

/** Without the emoji that may stand before it. */
export function labelOf(control: any): string {
  const { text, emoji } = control.text;
  // At worst, `emoji: false` also shows a real emoji by its name.
  return (emoji === false ? nameEmoji(text) : text).replace(/^\p{Extended_Pictographic}\S* /u, "");
}

export function pingsIn({ text = "", blocks }: Content): string[] {
  const marked = (words: string): string[] =>
    [...words.matchAll(/<(?:@|!subteam\^|!(?=here|channel|everyone))(\w+)/g)].map(([, who]) => who!);
  const inBlocks = partsOf(blocks).flatMap((part): string[] => {
    if (part.type !== "mrkdwn") return [part.user_id ?? part.usergroup_id ?? part.range ?? []].flat();
    const bare = part.verbatim ? [] : (part.text.match(/(?<=@)(here|channel|everyone)\b/g) ?? []);
    return [...marked(part.text), ...bare];
  });
  return [...new Set([...marked(text), ...inBlocks].map((who) => (who === "channel" ? "everyone" : who)))];
}

function presentValue(element: any): string {
  return element.initial_value ?? element.initial_option?.value ?? "";
}

function show(world: World, content: Content): Pick<Shown, "text" | "buttons" | "choices" | "image" | "raw"> {
  const parts = partsOf(content.blocks);
  const lines = content.blocks?.map((block) => draw(world, block)) ?? [drawMrkdwn(world, content.text ?? "")];
  return {
    text: lines.filter(Boolean).join("\n"),
    buttons: parts.filter(({ type }) => type === "button").map(labelOf),
    choices: parts.flatMap(({ options = [] }) => options.map((option: any) => option.text.text)),
    image: parts.find(({ type }) => type === "image")?.image_url ?? null,
    raw: content,
  };
}

function draw(world: World, part: any): string {
  const inner = (): string[] => part.elements.map((element: any) => draw(world, element));
  switch (part.type) {
    case "text":
      return part.text;
    case "plain_text":
      return part.emoji === false ? part.text : drawEmoji(part.text);
    case "mrkdwn":
      return drawMrkdwn(world, part.text);
    case "link":
      return part.text ? `${part.text} (${part.url})` : part.url;
    case "date":
      return part.fallback;
    case "user":
      return `@${world.people.get(part.user_id)?.name ?? part.user_id}`;
    case "usergroup":
      return `@${world.groups.find(({ id }) => id === part.usergroup_id)?.handle ?? part.usergroup_id}`;
    case "broadcast":
      return `@${part.range}`;
    case "channel":
      return `#${world.channels.get(part.channel_id)?.name ?? part.channel_id}`;
    case "header":
    case "section":
      return draw(world, part.text);
    case "input":
      return [part.label.text, part.hint?.text].filter(Boolean).join("\n");
    case "context":
      return inner().join(" · ");
    case "rich_text":
      return inner().join("\n");
    case "rich_text_list":
      return inner()
        .map((item, index) => `${part.style === "ordered" ? `${(part.offset ?? 0) + index + 1}.` : "•"} ${item}`)
        .join("\n");
    default:
      return part.type.startsWith("rich_text_") ? inner().join("") : "";
  }
}

function drawEmoji(text: string): string {
  return text.replace(/:[a-z_+-]+:/g, "🙂");
}

function drawMrkdwn(world: World, text: string): string {
  const drawn = text.split(/<([^<>]*)>/).map((piece, index) => {
    if (index % 2 === 0) return drawEmoji(piece).replace(/(?<!\w)([*_~`])(.+?)\1(?!\w)/g, "$2");
    const [target = "", words] = piece.split(/\|(.*)/s);
    if (target.startsWith("#")) return draw(world, { type: "channel", channel_id: target.slice(1) });
    if (target.startsWith("@")) return draw(world, { type: "user", user_id: target.slice(1) });
    return target.startsWith("!")
      ? (words ?? `@${target.slice(1)}`)
      : draw(world, { type: "link", url: target, text: words });
  });
  return drawn.join("").replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}
