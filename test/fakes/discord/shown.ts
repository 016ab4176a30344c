// Reads a message as Discord's client would show it. Markup that was left unescaped is lost here, as it is there.
import type { Shown } from "../chat.ts";
import { flatten, type Stored, type World } from "./world.ts";

type Rule = [RegExp, (...groups: string[]) => string];

/** Outside an embed, a link with any of this in its label is shown as its source. */
const EMOJI = /[\p{Extended_Pictographic}\p{RI}\p{Emoji_Modifier}]|\u20E3|(?<!\d):[\w+-]+:/u;

export function readMarkdown(source: string, nameOf: (id: string) => string = String, inEmbed = false): string {
  const breaksLink = (text: string): boolean => /https?:\/\/|<@|@everyone/.test(text) || (!inEmbed && EMOJI.test(text));
  const style = (read: (text: string) => string): Rule[] =>
    [
      /\*\*((?:\\.|[^\\])+?)\*\*(?!\*)/sy,
      /__((?:\\.|[^\\])+?)__/sy,
      /~~(.+?)~~/sy,
      /\|\|(.+?)\|\|/sy,
      /\*(?=\S)((?:\\.|[^\\*])+?)\*/sy,
      /_((?:\\.|[^\\_])+?)_\b/sy,
    ].map((pattern) => [pattern, (text) => read(text!)]);
  const code: Rule = [
    /(`+)(.*?[^`])\1(?!`)/sy,
    (ticks, text) => (ticks!.length > 1 ? text!.replace(/^ | $/g, "") : text!),
  ];
  // Backslashes do nothing inside a label.
  const label = (text: string): string => apply(text, [code, ...style(label)]);
  const read = (text: string): string => apply(text, rules);
  const rules: Rule[] = [
    [/```(?:[\w+.-]*\n)?(.+?)\n?```/sy, (text) => text!],
    [/\\([^\w\s]|_)/y, (character) => character!],
    code,
    [/(?<=^|\n) *(?:#{1,3}|-#|>>>|>) /y, () => ""],
    [/(?<=^|\n)( *)[-*] /y, (indent) => `${indent}• `],
    [
      /\[((?:\[[^\]]*\]|[^[\]])+)\]\(<?(https?:[^\s>)]+)>?\)/y,
      (text, url) => (breaksLink(text!) ? `[${text}](${url})` : `${label(text!)} (${url})`),
    ],
    [/<(https?:\/\/[^\s>]+)>/y, (url) => url!],
    [/(https?:\/\/[^\s<]+[^\s<.,:;"')\]])/y, (url) => url!],
    [/<t:(-?\d+):\w>/y, (seconds) => new Date(Number(seconds) * 1000).toISOString()],
    [/<([@#])[&!]?(\d+)>/y, (sign, id) => `${sign}${nameOf(id!)}`],
    ...style(read),
  ];
  return read(source).replaceAll("\u200B", "");
}

/** An embed's title has no headings, quotes or lists. */
export function readTitle(title = ""): string {
  return readMarkdown(`\u200B${title}`);
}

function apply(source: string, rules: Rule[]): string {
  let text = "";
  next: for (let at = 0; at < source.length; ) {
    for (const [pattern, show] of rules) {
      pattern.lastIndex = at;
      const match = pattern.exec(source);
      if (!match) continue;
      text += show(...match.slice(1));
      at += match[0].length;
      continue next;
    }
    text += source[at++];
  }
  return text;
}

export function show(world: World, { message, pings, edits, file }: Stored): Shown {
  const nameOf = (id: string): string => {
    const user = world.users.get(id);
    const role = [...world.guilds.values()].flatMap(({ roles }) => roles).find((role) => role.id === id);
    return user?.global_name ?? user?.username ?? role?.name ?? world.channels.get(id)?.name ?? "unknown";
  };
  const read = (markdown = ""): string => readMarkdown(markdown, nameOf);
  const linked = (text?: string, url?: string): string | undefined => (text && url ? `${text} (${url})` : text);
  const parts = flatten(message.components);
  const texts = (): unknown[] => [
    read(message.content),
    ...message.embeds.flatMap(({ author, title, url, description, footer }) => [
      linked(author?.name, author?.url),
      linked(readTitle(title), url),
      readMarkdown(description ?? "", nameOf, true),
      footer?.text,
    ]),
    ...parts.filter(({ type }) => type === 10).map(({ content }) => read(content)),
  ];
  // Tests poll for posts, and reading markdown is slow.
  if (!TEXTS.has(message)) TEXTS.set(message, texts().filter(Boolean).join("\n"));
  return {
    id: message.id,
    text: TEXTS.get(message)!,
    buttons: parts.filter(({ type }) => type === 2).map(({ label }) => label),
    choices: parts.filter(({ type }) => type === 3).flatMap(({ options }) => options.map(({ label }: any) => label)),
    image: message.embeds.find(({ image }) => image)?.image.url ?? null,
    pings,
    edits,
    thread: message.id !== message.channel_id && world.channels.has(message.id),
    ...(file && { file }),
    ...(message.webhook_id && { sender: { name: message.author.username, icon: message.author.avatar } }),
    raw: message,
  };
}

const TEXTS = new WeakMap<object, string>();

export function showModal(id: string, modal: any): Shown {
  const present = ({ value = "", options }: any): string =>
    options?.flatMap((option: any) => (option.default ? option.value : [])).join(",") ?? value;
  const fields: any[] = modal.components;
  return {
    id,
    text: [modal.title, ...fields.flatMap(({ label, description }) => [label, description])].filter(Boolean).join("\n"),
    buttons: [],
    choices: fields.flatMap(({ component }) => component.options?.map(({ label }: any) => label) ?? []),
    image: null,
    pings: [],
    edits: 0,
    thread: false,
    form: Object.fromEntries(fields.map(({ component }) => [component.custom_id, present(component)])),
    raw: modal,
  };
}
