import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import type { Attachment, Form } from "../../src/chat/form.ts";
import { type Block, type Span, say } from "../../src/chat/message.ts";
import { accountKey, type ChannelRef } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { type ImportResult, importFeeds } from "../../src/follows/import.ts";
import { consumeFetchLimit } from "../../src/follows/limits/quota.ts";
import { announce } from "../../src/follows/use-cases/announce.ts";
import { isFilePath, isLikelyFileName } from "../../src/sources/import/file-name.ts";
import { FILE_TOO_LARGE, MAX_IMPORT_MB, readUpload } from "../../src/sources/import/upload.ts";
import { formatCount, pluralize } from "../../src/text/plural.ts";
import { truncate } from "../../src/text/truncate.ts";
import { cleanUrl } from "../../src/text/url/input.ts";
import { type Action, type Command, orRefuse, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { startingOptions } from "./defaults/starting-options.ts";
import { fitMessage } from "./fit-message.ts";
import { backButton } from "./panel/ids.ts";
import { inOtherChannel } from "./visibility.ts";

const SKIPPED_SHOWN = 8;
const NOT_BOTH = "Give me a file or an address, not both.";
const ALONE: Span[] = [{ kind: "command", name: "feedkeep import" }, " alone, and it asks for the file."];

export const importCommand: Command = {
  name: "feedkeep import",
  description: "Follow every feed of an OPML file, a CSV file or a list",
  permission: "manage",
  options: [
    { name: "file", kind: "file", description: "OPML, CSV, Markdown, or a text file with one address on each line" },
    { name: "url", kind: "text", description: "The address of such a file" },
    { name: "channel", kind: "channel", description: "Another channel or a forum to post in" },
  ],
  opensForm: (values, files) => !values.url && !files.file,
  async run({ caller, channel, values, files: { file } }, core) {
    // A typed `file:` is only a name, which is of use only where local files can be opened.
    const path = caller.localFile && values.file;
    if (path && values.url) throw new Refusal(NOT_BOTH);
    const url = path || values.url;
    if (path && !/^https?:/i.test(path)) return importFrom({ file: openLocal(path, caller) }, channel, caller, core);
    return url || file ? importFrom({ file, url }, channel, caller, core) : { kind: "form", form: importForm(channel) };
  },
};

export const submitImport: Action = {
  name: "import",
  async run({ caller, args: [id = ""], values: { url }, files: { file } }, core) {
    const channel = { ...caller.channel, id };
    await requireManage(caller, channel);
    return importFrom({ file, url }, channel, caller, core);
  },
};

interface Source {
  file?: Attachment;
  url?: string;
}

function importForm({ id }: ChannelRef): Form {
  return {
    id: controlId(submitImport.name, id),
    title: "Import feeds",
    submit: "Import",
    fields: [
      {
        kind: "file",
        name: "file",
        label: "An OPML file",
        hint: "Or CSV, Markdown, or a text file with one address on each line.",
      },
      { kind: "text", name: "url", label: "Or its address", placeholder: "https://example.com/feeds.opml" },
    ],
  };
}

async function importFrom(source: Source, wanted: ChannelRef, caller: Caller, core: Core): Promise<Reply> {
  const { store, settings } = core;
  const channel = orRefuse(await caller.directory.prepare(wanted));
  const { bytes, fetched } = await readSource(source, caller, core);
  const list = await readUpload(bytes, accountKey(caller.account));
  if ("error" in list) throw fetched ? addressRefusal(fetched, list.error, caller) : new Refusal(list.error);
  const { feeds } = list;

  const { options, notes } = await startingOptions(store.db, caller, channel);
  const result = await importFeeds(store, {
    channel,
    options,
    feeds,
    by: { account: caller.account, limits: settings },
    spreadMs: settings.POLL_INTERVAL,
    progress(done) {
      if (done < feeds.length) caller.progress(say(`Importing: ${done} of ${pluralize(feeds.length, "feed")}…`));
    },
  });
  if (result.added > 0) {
    const description = `imported ${pluralize(result.added, "feed")}. New entries will arrive here.`;
    await announce(core, caller, channel, [description]);
  }
  const skipped = [...result.skipped, ...list.skipped];
  return { kind: "message", message: fitMessage(report({ ...result, skipped }, channel, caller, notes)) };
}

/**
 * The file that `text` names on the bot's machine. Undefined when the caller may open no files, or when there is no such
 * file and the text `mayBeAddress`.
 */
function openLocal(text: string, { localFile }: Caller, mayBeAddress = false): Attachment | undefined {
  const file = localFile?.(text);
  if (!file || !("error" in file)) return file;
  if (!file.missing) throw new Refusal(file.error);
  if (mayBeAddress) return undefined;
  throw new Refusal(`${file.error} Check its path, or give an address that begins with https://.`);
}

/** `fetched` is the address as it was typed, when the bytes came from one. */
async function readSource(
  { file: attached, url }: Source,
  caller: Caller,
  { store, settings, fetcher }: Core,
): Promise<{ bytes: Uint8Array; fetched?: string }> {
  if (attached && url) throw new Refusal(NOT_BOTH);
  const address = url && !isFilePath(url) ? cleanUrl(url) : null;
  const file = url ? openLocal(url, caller, address !== null) : attached;
  const tooLarge = new Refusal(FILE_TOO_LARGE);
  const consumeFetch = async (): Promise<void> => {
    const rateLimited = await consumeFetchLimit(store, caller.account, settings.MAX_FETCHES_PER_MINUTE);
    if (rateLimited) throw new Refusal(rateLimited);
  };
  if (file) {
    if (file.size > MAX_IMPORT_MB * 1e6) throw tooLarge;
    await consumeFetch();
    return { bytes: await file.read() };
  }
  if (url && isFilePath(url)) {
    throw new Refusal([`“${truncate(url, 80)}” names a file, not an address. Run `, ...ALONE]);
  }
  if (!url || !address)
    throw new Refusal(
      "I need an OPML file, a CSV file or a list, or its address, such as https://example.com/feeds.opml",
    );
  await consumeFetch();
  const page = await fetcher.fetchPage(address);
  if (page.kind === "failed") throw addressRefusal(url, page.message, caller);
  if (page.bytes.length > MAX_IMPORT_MB * 1e6) throw tooLarge;
  return { bytes: page.bytes, fetched: url };
}

/** Says why an address gave no list, and what to do if a file of that name was meant. */
function addressRefusal(typed: string, cause: string, { localFile }: Caller): Refusal {
  if (!isLikelyFileName(typed)) return new Refusal(cause);
  const name = `“${truncate(typed, 80)}”`;
  return localFile
    ? new Refusal(`There is no file ${name} in this folder, so I tried it as an address. ${cause}`)
    : new Refusal([`I tried ${name} as an address. ${cause} If it names a file, run `, ...ALONE]);
}

function report(
  { added, present, skipped }: ImportResult,
  channel: ChannelRef,
  caller: Caller,
  defaultsNotes: Block[],
): Block[] {
  const rest =
    (present > 0 ? `; ${formatCount(present)} already followed` : "") +
    (skipped.length > 0 ? `; ${formatCount(skipped.length)} skipped:` : ".");
  const blocks: Block[] = [
    { kind: "text", text: [`Imported ${pluralize(added, "feed")}`, ...inOtherChannel(caller, channel), rest] },
  ];
  const reasons = [...new Set(skipped.map(({ why }) => why))].map((reason) => {
    const names = skipped.filter(({ why }) => why === reason).map(({ what }) => truncate(what, 60));
    const others = names.length > SKIPPED_SHOWN ? ` and ${formatCount(names.length - SKIPPED_SHOWN)} more` : "";
    return [
      { kind: "strong" as const, text: reason.charAt(0).toUpperCase() + reason.slice(1) },
      ` – ${names.slice(0, SKIPPED_SHOWN).join(", ")}${others}`,
    ];
  });
  if (reasons.length > 0) blocks.push({ kind: "list", items: reasons });
  if (added === 0) return blocks;
  return [
    ...blocks,
    ...defaultsNotes,
    {
      kind: "note",
      text: [
        "I check them over the next minutes and post only what is new after that. ",
        { kind: "command", name: "following" },
        " lists any that fail first.",
      ],
    },
    { kind: "controls", controls: [backButton({ where: channel.id, page: 0, search: "" })] },
  ];
}
