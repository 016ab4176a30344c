// Block Kit's rules. Each function names the first one that is broken.
import type { Content } from "./world.ts";

export function partsOf(value: any): any[] {
  if (typeof value !== "object" || value === null) return [];
  const inner = Object.values(value).flatMap(partsOf);
  return Array.isArray(value) ? inner : [value, ...inner];
}

const within = (text: any, max: number): boolean => typeof text === "string" && text.length > 0 && text.length <= max;
const label = (object: any, max: number): boolean => object?.type === "plain_text" && within(object.text, max);
const maybeLabel = (object: any, max: number): boolean => object === undefined || label(object, max);
const count = (list: any, max = Number.POSITIVE_INFINITY): boolean => list?.length > 0 && list.length <= max;
const address = (url: any): boolean => within(url, 3000) && /^https?:\/\/\S+$/.test(url);
const distinct = (values: any[]): boolean => new Set(values).size === values.length;
const option = (each: any): boolean =>
  label(each.text, 75) && within(each.value, 75) && maybeLabel(each.description, 75);
const options = (list: any, max: number): boolean =>
  count(list, max) && list.every(option) && distinct(list.map((each: any) => each.value));
const offered = (part: any, chosen: any): boolean =>
  part.options.some((each: any) => JSON.stringify(each) === JSON.stringify(chosen));
const filled = (part: any): boolean => count(part.elements);

const RULES: Record<string, (part: any) => boolean> = {
  plain_text: (part) => within(part.text, 3000),
  mrkdwn: (part) => within(part.text, 3000),
  header: (part) => label(part.text, 150),
  section: (part) => part.text !== undefined,
  divider: () => true,
  context: (part) =>
    count(part.elements, 10) && part.elements.every((each: any) => /^(plain_text|mrkdwn|image)$/.test(each.type)),
  actions: (part) => count(part.elements, 25),
  image: (part) => address(part.image_url) && within(part.alt_text, 2000),
  button: (part) => label(part.text, 75) && (part.url === undefined || address(part.url)),
  static_select: (part) =>
    options(part.options, 100) &&
    maybeLabel(part.placeholder, 150) &&
    (part.initial_option === undefined || offered(part, part.initial_option)),
  input: (part) => label(part.label, 2000) && maybeLabel(part.hint, 2000),
  plain_text_input: (part) =>
    (part.max_length ?? 0) <= 3000 &&
    (part.initial_value ?? "").length <= (part.max_length ?? 3000) &&
    maybeLabel(part.placeholder, 150),
  conversations_select: () => true,
  users_select: () => true,
  file_input: (part) => (part.max_files ?? 10) <= 10,
  rich_text: filled,
  rich_text_section: filled,
  rich_text_quote: filled,
  rich_text_list: filled,
  rich_text_preformatted: (part) => filled(part) && part.elements.every((each: any) => /^(text|link)$/.test(each.type)),
  text: (part) => within(part.text, 40_000),
  link: (part) => address(part.url),
  date: (part) => Number.isInteger(part.timestamp) && within(part.format, 255),
  user: (part) => within(part.user_id, 255),
  usergroup: (part) => within(part.usergroup_id, 255),
  channel: (part) => within(part.channel_id, 255),
  broadcast: (part) => /^(here|channel|everyone)$/.test(part.range),
};

function blocksFault(blocks: any[], max: number): string | undefined {
  if (blocks.length > max) return `${blocks.length} blocks`;
  const parts = partsOf(blocks).filter((part) => part.type !== undefined);
  const broken = parts.find((part) => !RULES[part.type]?.(part) || part.text?.isWellFormed?.() === false);
  if (broken) return `an invalid ${broken.type}: ${JSON.stringify(broken).slice(0, 200)}`;
  const ids = (value: any, key: string): string[] => partsOf(value).flatMap((part) => part[key] ?? []);
  if (![...ids(blocks, "block_id"), ...ids(blocks, "action_id")].every((id) => within(id, 255)))
    return "an id's length";
  if (!distinct(ids(blocks, "block_id"))) return "a block_id twice";
  return blocks.every((block) => distinct(ids(block, "action_id"))) ? undefined : "an action_id twice in a block";
}

export function messageFault({ text = "", blocks = [] }: Content): string | undefined {
  if (!text && blocks.length === 0) return "an empty message";
  if (text.length > 40_000) return "too long a text";
  return blocks.some((block) => block.type === "input") ? "a field in a message" : blocksFault(blocks, 50);
}

export function viewFault(view: Content): string | undefined {
  const { blocks = [] } = view;
  if (view.type === "modal") {
    if (!label(view.title, 24) || !maybeLabel(view.submit, 24) || !maybeLabel(view.close, 24))
      return "a modal's labels";
    if (!view.submit && blocks.some((block) => block.type === "input")) return "fields without a submit button";
  }
  if (view.private_metadata?.length > 3000 || view.callback_id?.length > 255) return "a view's hidden text";
  return JSON.stringify(view).length > 250_000 ? "too large a view" : blocksFault(blocks, 100);
}
