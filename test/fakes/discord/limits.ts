// Discord's documented limits. Each function returns the rules that a payload breaks.
import { Flag, flatten } from "./world.ts";

const broken = (rules: Record<string, unknown>): string[] => Object.keys(rules).filter((name) => rules[name]);
const over = (text: string | undefined, max: number): boolean =>
  text !== undefined && (text.length > max || !text.isWellFormed());
const outside = (text: string | undefined, max: number): boolean => !text?.trim() || over(text, max);
/** Undocumented, but widely met: a host must have a top-level domain. */
const badUrl = (url: string | undefined, max: number): boolean =>
  url !== undefined &&
  (!/^https?:\/\/[^./]+\.[!-~]+$/.test(url) || !URL.parse(url)?.hostname.includes(".") || url.length > max);
const repeats = (values: unknown[]): boolean => new Set(values).size < values.length;

export function messageFaults({
  content,
  embeds = [],
  components = [],
  flags = 0,
  nonce,
  allowed_mentions,
}: any): string[] {
  const parts = flatten(components);
  const texts = parts.filter(({ type }) => type === 10).map((part) => part.content);
  const embedTexts = embeds.flatMap((embed: any) => [
    embed.title,
    embed.description,
    embed.author?.name,
    embed.footer?.text,
  ]);
  const layout =
    flags & Flag.componentsV2
      ? {
          "content or embeds beside Components V2": content || embeds.length > 0,
          "more than 40 components": parts.length > 40,
          "more than 4,000 characters": texts.join("").length > 4000,
          "text display": texts.some((text) => outside(text, 4000)),
        }
      : {
          "more than five rows": components.length > 5,
          "a component that needs Components V2": components.some(({ type }: any) => type !== 1),
        };
  return [
    ...broken({
      ...layout,
      "an empty message": !content?.trim() && embeds.length === 0 && components.length === 0,
      content: over(content, 2000),
      nonce: over(nonce, 25),
      "no allowed_mentions": !allowed_mentions,
      "more than ten embeds": embeds.length > 10,
      "more than 6,000 characters in embeds": embedTexts.join("").length > 6000,
      "embeds hidden by their own flag": embeds.length > 0 && flags & Flag.suppressEmbeds,
    }),
    ...embeds.flatMap(embedFaults),
    ...controlFaults(parts),
  ];
}

function embedFaults({ title, description, url, author, footer, image }: any): string[] {
  return broken({
    "an empty embed": !title && !description && !author && !footer && !image,
    "embed title": over(title, 256),
    "embed description": over(description, 4096),
    "embed author": author && outside(author.name, 256),
    "embed footer": footer && outside(footer.text, 2048),
    "embed address": [url, author?.url, image?.url].some((address) => badUrl(address, 2048)),
  });
}

function controlFaults(parts: any[]): string[] {
  const ids = parts.flatMap(({ custom_id }) => custom_id ?? []);
  const ofType = (...types: number[]): any[] => parts.filter(({ type }) => types.includes(type));
  const badOption = ({ label, value, description }: any): boolean =>
    outside(label, 100) || outside(value, 100) || over(description, 100);
  return broken({
    custom_id: ids.some((id) => outside(id, 100)),
    "a repeated custom_id": repeats(ids),
    row: ofType(1).some(
      ({ components: row }) => row.length < 1 || row.length > (row.every(({ type }: any) => type === 2) ? 5 : 1),
    ),
    button: ofType(2).some(
      ({ label, url, custom_id }) => outside(label, 80) || badUrl(url, 512) || !url === !custom_id,
    ),
    "menu placeholder": ofType(3).some(({ placeholder }) => over(placeholder, 150)),
    "number of choices": ofType(3).some(({ options }) => options.length < 1 || options.length > 25),
    choice: ofType(3).some(({ options }) => options.some(badOption) || repeats(options.map(({ value }: any) => value))),
  });
}

export function modalFaults({ custom_id, title, components }: any): string[] {
  const parts = flatten(components);
  const inputs = parts.filter(({ type }) => type === 4);
  return [
    ...broken({
      "modal id": outside(custom_id, 100),
      "modal title": outside(title, 45),
      "number of fields": components.length < 1 || components.length > 5,
      "field label": components.some(
        ({ type, label, description }: any) => type !== 18 || outside(label, 45) || over(description, 100),
      ),
      "text input": inputs.some(
        ({ value, placeholder, max_length = 4000 }) =>
          max_length > 4000 || over(value, max_length) || over(placeholder, 100),
      ),
      "a required field that allows no values": parts.some(
        ({ required, min_values }) => required !== false && min_values === 0,
      ),
    }),
    ...controlFaults(parts),
  ];
}

export function suggestionFaults({ choices }: any): string[] {
  return broken({
    "more than 25 suggestions": choices.length > 25,
    suggestion: choices.some(({ name, value }: any) => outside(name, 100) || outside(value, 100)),
  });
}

export function threadFaults({ name, applied_tags = [] }: any): string[] {
  return broken({ "thread name": outside(name, 100), "more than five tags": applied_tags.length > 5 });
}

function lengthOf({ name, description = "", options = [] }: any): number {
  return options.reduce((sum: number, option: any) => sum + lengthOf(option), name.length + description.length);
}

/** For a list of commands, or of one command's options. */
export function commandFaults(list: any[]): string[] {
  return [
    ...broken({
      "a repeated name": repeats(list.map(({ name }) => name)),
      "a required option after an optional one": list.some(
        ({ required }, index) => required && index > 0 && !list[index - 1].required,
      ),
    }),
    ...list.flatMap(({ name, description, options = [], type, contexts }) => {
      const onMessage = type === 3 && contexts;
      return [
        ...broken({
          [`the name ${name}`]: onMessage ? outside(name, 32) : !/^[-_\p{Ll}\p{N}]{1,32}$/u.test(name),
          [`the description of ${name}`]: onMessage ? description : outside(description, 100),
          [`more than 25 options in ${name}`]: options.length > 25,
          [`more than 8,000 characters in ${name}`]: lengthOf({ name, description, options }) > 8000,
        }),
        ...commandFaults(options),
      ];
    }),
  ];
}
