import type { Caller, Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import type { Block, Message, Span } from "../../src/chat/message.ts";
import type { ChannelRef } from "../../src/chat/refs.ts";
import type { Core } from "../../src/core.ts";
import { boldName } from "../../src/follows/use-cases/announce.ts";
import { discoverFeed, findFollowByUrl, findFollowOfPage, followFeed } from "../../src/follows/use-cases/follow.ts";
import { describeOptions } from "../../src/options/describe.ts";
import { readOptions } from "../../src/options/options.ts";
import { FOLLOW_OPTIONS } from "../../src/options/table.ts";
import type { FeedChoice, FetchedFeed } from "../../src/sources/fetcher.ts";
import { loadControlState, saveControlState } from "../../src/store/control-state.ts";
import { truncate } from "../../src/text/truncate.ts";
import { cleanUrl } from "../../src/text/url/input.ts";
import { AUTO, MAX_SELECTOR, parsePageUrl, toPageUrl } from "../../src/text/url/page-url.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";
import { type Action, answer, type Command, orRefuse, Refusal } from "../command.ts";
import { requireManage } from "../permission.ts";
import { startingOptions } from "./defaults/starting-options.ts";
import { senderNote } from "./health.ts";
import { changeByName, notAnAddress, offerNamesake } from "./options/by-name.ts";
import { filterAdvice } from "./options/filter-advice.ts";
import { parseChanges, type RawOptions, validateOptions } from "./options/parse.ts";
import { previewChanges } from "./options/preview.ts";
import { optionSpecs, suggestValues } from "./options/specs.ts";
import { unshownOptions } from "./options/unshown.ts";
import { replyWithEditButton, updateExisting } from "./options/update.ts";
import { offerMessage } from "./page-offer.ts";
import { inOtherChannel } from "./visibility.ts";

interface FollowInput {
  channel: ChannelRef;
  typed: RawOptions;
}

/** Stored as control state while the user chooses among a page's feeds, or among its lists. */
type PendingChoice = FollowInput & { choices: FeedChoice[] };

export const follow: Command = {
  name: "follow",
  description: "Post a site's new entries in this channel",
  permission: "manage",
  example: "example.com",
  options: [
    {
      name: "url",
      kind: "text",
      required: true,
      description: "The address of a feed, a site or a page, or the name of a feed to change",
    },
    { name: "channel", kind: "channel", description: "Another channel or a forum to post in" },
    {
      name: "page",
      kind: "text",
      description: "Follow the page itself, not a feed: auto, or a CSS selector such as main",
    },
    ...optionSpecs(FOLLOW_OPTIONS),
  ],
  async run({ caller, channel, values: { url = "", page, channel: _, ...typed } }, core) {
    const selector = parseSelector(page);
    const trailing = /^(?:https?:\/\/|[\w-]+\.)\S+\s+(\S.*)$/s.exec(url)?.[1];
    const address = trailing ? null : cleanUrl(url);
    if (!address) {
      const changed = !selector && (await changeByName(url, { channel, typed }, caller, core));
      if (changed) return changed;
      throw notAnAddress(url, trailing, Boolean(selector));
    }
    const stored = selector ? toPageUrl({ address, selector }) : address;
    // A feed's options can be changed while it is paused or its site is down.
    const existing = Object.keys(typed).length > 0 && (await findFollowByUrl(core.store.db, channel, stored));
    if (existing) return updateExisting(existing, typed, caller, core);
    await validateOptions(typed, { channel, directory: caller.directory, settings: core.settings });
    return followUrl(url, { channel, typed }, caller, core, selector);
  },
  suggest: suggestValues,
};

export const chooseFeed: Action = {
  name: "choose-feed",
  async run({ caller, args, choice }, core) {
    const pending = await loadControlState<PendingChoice>(core.store.db, caller.account, args[0], Date.now());
    const chosen = pending?.choices[Number(args[1] ?? choice)];
    if (!pending || !chosen)
      throw new Refusal(["That choice has expired. Run ", { kind: "command", name: "follow" }, " again."]);
    await requireManage(caller, pending.channel);
    return followUrl(chosen.url, pending, caller, core);
  },
};

function parseSelector(typed: string | undefined): string | undefined {
  const text = typed?.trim();
  if (!text || text.toLowerCase() === "none") return undefined;
  if (text.length > MAX_SELECTOR)
    throw new Refusal(`The option “page” takes auto, or a CSS selector of at most ${MAX_SELECTOR} characters.`);
  return text.toLowerCase() === AUTO ? AUTO : text;
}

async function followUrl(
  url: string,
  { typed, ...input }: FollowInput,
  caller: Caller,
  core: Core,
  selector?: string,
): Promise<Reply> {
  const channel = orRefuse(await caller.directory.prepare(input.channel));
  const found = await discoverFeed(core, caller.account, url, selector);
  if (found.kind === "refused") {
    const offer = !selector && (await offerNamesake(url, found.reason, { channel, typed }, caller, core));
    return offer || answer(found.reason);
  }
  if (found.kind === "feed") return followFetched(found, { channel, typed }, caller, core);
  const mayChange = found.kind === "lists" && Object.keys(typed).length > 0;
  const existing = mayChange && (await findFollowOfPage(core.store.db, channel, found.address));
  if (existing) return updateExisting(existing, typed, caller, core);
  const choices = found.kind === "lists" ? found.lists.map(({ url, label }) => ({ url, title: label })) : found.choices;
  const pending: PendingChoice = { channel, typed, choices: choices.slice(0, 25) };
  const stateId = await core.store.write((db) => saveControlState(db, caller.account, pending, Date.now()));
  if (found.kind === "lists")
    return { kind: "message", message: offerMessage(found, (index) => controlId(chooseFeed.name, stateId, index)) };
  return { kind: "message", message: choiceMessage(pending.choices, stateId) };
}

async function followFetched(
  fetched: FetchedFeed,
  { channel, typed }: FollowInput,
  caller: Caller,
  core: Core,
): Promise<Reply> {
  const { store } = core;
  const existing = Object.keys(typed).length > 0 && (await findFollowByUrl(store.db, channel, fetched.url));
  if (existing) return updateExisting(existing, typed, caller, core);
  const defaults = await startingOptions(store.db, caller, channel);
  const changes = await parseChanges(typed, {
    channel,
    directory: caller.directory,
    settings: core.settings,
    current: defaults.options,
  });
  const options = readOptions(JSON.stringify({ ...defaults.options, ...changes }));
  const result = await followFeed(core, { channel, options, by: caller.account, fetched }, caller);
  if (result.kind === "refused") return answer(result.reason);
  const { follow } = result;
  if (result.kind === "present") return updateExisting(follow, typed, caller, core);
  const subject = [boldName(follow), ...inOtherChannel(caller, channel)];
  if (result.kind === "resumed") {
    return replyWithEditButton(follow, [
      { kind: "text", text: ["Resumed ", ...subject, ", which was already followed."] },
    ]);
  }
  const described = describeOptions(options);
  const how = described.length > 0 ? [": ", ...described] : [];
  const effects = await previewChanges(store.db, follow.feedId, options, options);
  const hint = await forumHint(caller, channel);
  return replyWithEditButton(follow, [
    {
      kind: "text",
      text: [parsePageUrl(follow.feed.url) ? "Following the page " : "Following ", ...subject, ...how, "."],
    },
    ...defaults.notes,
    ...unshownOptions(channel, options, options),
    ...effects,
    ...(await filterAdvice({ kind: "follow", ...follow }, changes, caller, core)),
    ...(await senderNote(caller.directory, follow)),
    ...hint,
  ]);
}

async function forumHint({ directory }: Caller, channel: ChannelRef): Promise<Block[]> {
  const forum = (await directory.describe(channel).catch(() => null))?.forum;
  if (!forum) return [];
  const text: Span[] = [
    "Entries will arrive inside this one forum post. For a new post for each, follow it with the option “channel” set to ",
    { kind: "channel", id: forum.id },
    ".",
  ];
  return [{ kind: "note", text }];
}

function choiceMessage(choices: FeedChoice[], stateId: string): Message {
  const menu = choices.map(({ url, title }, index) => ({
    label: truncate(title ?? redactUrl(url), 75),
    value: String(index),
    description: title ? truncate(redactUrl(url), 75) : undefined,
  }));
  return {
    blocks: [
      { kind: "text", text: "That page offers several feeds. Which one shall I follow?" },
      {
        kind: "controls",
        controls: [
          { kind: "menu", id: controlId(chooseFeed.name, stateId), placeholder: "Choose a feed…", choices: menu },
        ],
      },
    ],
  };
}
