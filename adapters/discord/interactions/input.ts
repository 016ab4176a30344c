import {
  type APIApplicationCommandInteractionDataOption,
  type APIAttachment,
  type APIInteraction,
  type APIMessage,
  type APIModalSubmission,
  ApplicationCommandType,
  ComponentType,
  InteractionType,
  ApplicationCommandOptionType as OptionType,
} from "discord.js";
import type { Catalog, Input } from "../../../src/chat/bot.ts";
import type { Attachment } from "../../../src/chat/form.ts";
import { findUrls } from "../render/urls.ts";

type Submitted = Pick<Extract<Input, { kind: "form" }>, "values" | "files">;
type Option = APIApplicationCommandInteractionDataOption;

const DOWNLOAD_TIMEOUT_MS = 60_000;

/** Null for a kind of interaction that the bot never offers. */
export function readInput(interaction: APIInteraction, { shortcuts }: Catalog): Input | null {
  switch (interaction.type) {
    case InteractionType.MessageComponent: {
      const { data } = interaction;
      return { kind: "control", id: data.custom_id, ...("values" in data && { value: data.values[0] }) };
    }
    case InteractionType.ModalSubmit:
      return { kind: "form", id: interaction.data.custom_id, ...readFields(interaction.data) };
    case InteractionType.ApplicationCommand: {
      const { data } = interaction;
      if (data.type === ApplicationCommandType.ChatInput) {
        const { name, options } = readCommand(data);
        return { kind: "command", name, ...readOptions(options, data.resolved?.attachments) };
      }
      if (data.type !== ApplicationCommandType.Message) return null;
      const id = shortcuts.find(({ label }) => label === data.name)?.id ?? data.name;
      const message = data.resolved.messages[data.target_id];
      return { kind: "shortcut", id, messageId: data.target_id, links: message ? linksIn(message) : [] };
    }
    default:
      return null;
  }
}

/** Joins a subcommand's name to its command's. */
export function readCommand(data: { name: string; options?: readonly object[] }): { name: string; options: Option[] } {
  const options = (data.options ?? []) as Option[];
  const [first] = options;
  return first?.type === OptionType.Subcommand
    ? { name: `${data.name} ${first.name}`, options: first.options ?? [] }
    : { name: data.name, options };
}

function readOptions(options: Option[], attachments: Record<string, APIAttachment> = {}): Submitted {
  const submitted: Submitted = { values: {}, files: {} };
  for (const option of options) {
    if (!("value" in option)) continue;
    const file = option.type === OptionType.Attachment && attachments[option.value];
    if (file) submitted.files[option.name] = readAttachment(file);
    else submitted.values[option.name] = String(option.value);
  }
  return submitted;
}

function readFields({ components, resolved }: APIModalSubmission): Submitted {
  const submitted: Submitted = { values: {}, files: {} };
  for (const field of components.flatMap((part) => (part.type === ComponentType.Label ? [part.component] : []))) {
    if (field.type === ComponentType.FileUpload) {
      const file = resolved?.attachments?.[field.values?.[0] ?? ""];
      if (file) submitted.files[field.custom_id] = readAttachment(file);
    } else {
      const value = "values" in field ? field.values?.[0] : field.value;
      submitted.values[field.custom_id] = String(value ?? "");
    }
  }
  return submitted;
}

function readAttachment({ filename, size, url }: APIAttachment): Attachment {
  return {
    name: filename,
    size,
    async read() {
      const response = await fetch(url, { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
      if (!response.ok) throw new Error(`Discord answered with HTTP ${response.status} for an attachment`);
      return new Uint8Array(await response.arrayBuffer());
    },
  };
}

function linksIn(message: APIMessage): string[] {
  const forwarded = message.message_snapshots?.map((snapshot) => snapshot.message) ?? [];
  const texts = [message, ...forwarded].flatMap(({ content, embeds = [], components = [] }) => [
    content,
    ...embeds.flatMap(({ url, description }) => [url, description]),
    ...components.flatMap(textsIn),
  ]);
  return [...new Set(findUrls(texts.join("\n")).map(({ url }) => url))];
}

function textsIn(component: { content?: string; url?: string; components?: object[] } | object): string[] {
  if ("components" in component) return component.components?.flatMap(textsIn) ?? [];
  if ("content" in component) return [component.content ?? ""];
  return "url" in component ? [component.url ?? ""] : [];
}
