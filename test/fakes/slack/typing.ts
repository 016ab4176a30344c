// What Slack makes of what a person types.
import type { Upload } from "../chat.ts";
import type { World } from "./world.ts";

const MENTION = /(<(?:[@#][A-Z]\w*|!subteam\^\w+|!here|!channel|!everyone)(?:\|[^<>]*)?>)/;
const LINKABLE =
  /https?:\/\/[^\s"”]*[^\s"”.,]|[\w.+-]+@[\w-]+(?:\.[\w-]+)+|\b(?:[a-z0-9-]+\.)+(?:com|org|net|io|dev)\b(?:\/[^\s"”]*)?/gi;

const EMOJI_NAMES = {
  "👍🏽": ":+1::skin-tone-4:",
  "🚀": ":rocket:",
  "🎉": ":tada:",
  "❤️": ":heart:",
  "🔖": ":bookmark:",
};

/** Slack stores an emoji as its name. The fake knows those that the tests type. */
export function nameEmoji(text: string): string {
  return Object.entries(EMOJI_NAMES).reduce((named, [emoji, name]) => named.replaceAll(emoji, name), text);
}

/** Escapes and links the text. A mention that is already in Slack's markup stands for one picked from the list. */
export function markUp(text: string): string {
  return text
    .split(MENTION)
    .map((piece, index) => (index % 2 === 1 ? piece : markUpWords(piece)))
    .join("");
}

function markUpWords(words: string): string {
  return nameEmoji(words)
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replace(LINKABLE, (address) => {
      if (/^https?:/i.test(address)) return `<${address}>`;
      return `<${address.includes("@") ? "mailto:" : "http://"}${address}|${address}>`;
    })
    .replace(/(?<![\w|/])@(here|channel|everyone)\b/g, "<!$1>");
}

/** The state of a form's field once `value` is entered. */
export function fill(world: World, element: any, value: string | Upload): object {
  const { type } = element;
  if (typeof value !== "string") {
    const id = world.newId("F");
    const content = Buffer.from(value.content);
    world.files.set(id, { name: value.name, content });
    return {
      type,
      files: [{ id, name: value.name, size: content.length, url_private_download: `${world.origin}/files/${id}` }],
    };
  }
  const option = (wanted: string): object => {
    const found = element.options.find((each: any) => each.value === wanted);
    if (!found) throw new Error(`The field ${element.action_id} has no choice ${wanted}`);
    return found;
  };
  switch (type) {
    case "static_select":
      return { type, selected_option: value ? option(value) : null };
    case "conversations_select":
      return { type, selected_conversation: value || null };
    case "users_select":
      return { type, selected_user: value || null };
    case "file_input":
      return { type, files: [] };
    default:
      if (value.length > element.max_length) throw new Error(`The field ${element.action_id} takes no text that long`);
      return { type, value: nameEmoji(value) || null };
  }
}
