import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import { type Block, say } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { consumeDownloadLimit, type ExportFormat, exportSaves } from "../../../src/library/export.ts";
import { countSaves } from "../../../src/library/search/find.ts";
import { findPerson } from "../../../src/people/people.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Action, type Command, Refusal } from "../../command.ts";
import { button } from "../list/view.ts";
import { rateLimitRefusal, row } from "../message-parts.ts";

const LABELS: Record<ExportFormat, string> = { json: "JSON", markdown: "Markdown", bookmarks: "Bookmarks" };
const FORMATS = Object.keys(LABELS) as ExportFormat[];
const ALIASES = new Map([
  ["md", "markdown"],
  ["html", "bookmarks"],
]);

export const DOWNLOADS: Block[] = [
  {
    kind: "text",
    text: "Download your saves: JSON has everything, articles included; Markdown is a list to read; Bookmarks is for a browser.",
  },
  ...row(...FORMATS.map((format) => button(LABELS[format], "download", format, null))),
];

async function download({ store }: Core, caller: Caller, typed: string, after = 0): Promise<Reply> {
  const format = FORMATS.find((one) => one === (ALIASES.get(typed) ?? typed));
  if (!format) {
    const unknown = typed ? say(`I have no format called “${truncate(typed, 40)}”.`).blocks : [];
    return { kind: "message", message: { blocks: [...unknown, ...DOWNLOADS] } };
  }
  const personId = await findPerson(store.db, caller.account);
  if ((await countSaves(store.db, personId)) === 0) {
    throw new Refusal("You have no saves to download. Save, under a post, keeps it for you.");
  }
  const slot = await consumeDownloadLimit(store, personId, Date.now());
  if (!slot.granted) throw rateLimitRefusal("That is a lot of downloads.", slot.retryAt);

  const { name, content, count, skipped, next } = await exportSaves(store.db, personId, format, after);
  const sentences = [
    `This file holds ${pluralize(count, "save")}.`,
    skipped > 0 && `It leaves out ${skipped} without a link; JSON and Markdown have those too.`,
    next !== null && "The rest did not fit: press Next file.",
  ];
  const more = row(next !== null && button("Next file", "download", `${format}:${next}`, null));
  const message = { blocks: [...say(sentences.filter(Boolean).join(" ")).blocks, ...more] };
  return { kind: "message", message, file: { name, content } };
}

export const downloadCommand: Command = {
  name: "feedkeep download",
  description: "Download your saves as JSON, Markdown or browser bookmarks",
  options: [{ name: "format", description: "json, markdown or bookmarks", kind: "text", suggests: true }],
  run: ({ caller, values }, core) => download(core, caller, values.format?.toLowerCase() ?? ""),
  suggest: async () => FORMATS.map((value) => ({ label: LABELS[value], value })),
};

export const downloadAction: Action = {
  name: "download",
  run: ({ caller, args: [format = "", after] }, core) => download(core, caller, format, rowId(after)),
};
