import type { ViewOutput, ViewStateValue } from "@slack/bolt";
import type { Input } from "../../../src/chat/bot.ts";
import type { Attachment } from "../../../src/chat/form.ts";
import { emojify } from "../../../src/text/emoji-names.ts";

/** A word, with the option's name before it, whose colon opens no emoji: `exclude:bug:` looks for "bug:". */
const WORD = /([a-z_-]+:(?!\/\/))?((?:["“][^"“”]*["”]|\S)+)/gi;
const LINK = /<([a-z][a-z0-9+.-]*:[^<>|]*)(?:\|([^<>]*))?>/gi;
const DOWNLOAD_TIMEOUT_MS = 60_000;

/** What the person typed, before Slack linked and escaped it and named its emoji. Mentions keep their markup, which holds their ids. */
export function typedText(text: string): string {
  const unlinked = unescapeText(
    text.replace(LINK, (_, url: string, label?: string) => {
      // Slack auto-links text such as `asp.net` and adds a scheme, which is undone here. For a pasted link with a
      // label, the URL is kept.
      const guessed = label && (!/^https?:/i.test(url) || url.toLowerCase() === `http://${label.toLowerCase()}`);
      return guessed ? label : url;
    }),
  );
  return unlinked.replace(WORD, (_, option: string | undefined, value: string) => (option ?? "") + emojify(value));
}

function unescapeText(text: string): string {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

/** The URLs in a message, in order. An app's message may have them only in its blocks or attachments. */
export function linksIn(message: { text?: string; blocks?: unknown; attachments?: unknown }): string[] {
  const links = [...markedLinks(message.text ?? ""), ...nestedLinks([message.blocks, message.attachments])];
  return [...new Set(links.filter((link) => /^https?:\/\//i.test(link)))];
}

function markedLinks(text: string): string[] {
  return [...text.matchAll(LINK)].map(([, url = ""]) => unescapeText(url));
}

function nestedLinks(value: unknown): string[] {
  if (typeof value !== "object" || value === null) return [];
  return Object.entries(value).flatMap(([key, inner]) => {
    if (typeof inner !== "string") return nestedLinks(inner);
    if (key === "url" || key === "title_link") return [inner];
    return key === "text" ? markedLinks(inner) : [];
  });
}

export function readForm(view: ViewOutput, token: string): Input {
  const values: Record<string, string> = {};
  const files: Record<string, Attachment> = {};
  for (const [name, state] of Object.values(view.state.values).flatMap((block) => Object.entries(block))) {
    const [file] = state.files ?? [];
    if (file)
      files[name] = { name: file.name, size: file.size ?? 0, read: () => download(file.url_private_download, token) };
    else if (state.type !== "file_input") values[name] = fieldValue(state);
  }
  return { kind: "form", id: view.callback_id, values, files };
}

function fieldValue(state: ViewStateValue): string {
  if (typeof state.value === "string") return emojify(state.value);
  return state.selected_option?.value ?? state.selected_conversation ?? state.selected_user ?? "";
}

async function download(url: string, token: string): Promise<Uint8Array> {
  const response = await fetch(url, {
    headers: { authorization: `Bearer ${token}` },
    signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS),
  });
  if (!response.ok) throw new Error(`Slack answered HTTP ${response.status} for an uploaded file`);
  return new Uint8Array(await response.arrayBuffer());
}
