import type { Directory } from "../../../src/chat/directory.ts";
import type { Mention } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { formatOption } from "../../../src/options/describe.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { FOLLOW_OPTIONS, type FollowOption } from "../../../src/options/table.ts";
import type { Settings } from "../../../src/settings/settings.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { Refusal } from "../../command.ts";

/** Options as the user typed them, by name. */
export type RawOptions = Partial<Record<string, string>>;

interface OptionContext {
  channel: ChannelRef;
  directory: Directory;
  settings: Settings;
  /** The follow's options before the change. */
  current: FollowOptions;
}

/** Discord sends no empty option, so “none” or “-” resets one. */
const RESET = /^(?:none|-|)$/i;
/** Quotes around a value are needed on Slack, and Discord passes them on as part of the value. */
const QUOTED = /^["“„]([^"“”]*)["”“]$/;

/** The options that would change, undefined for each one that is cleared. Throws a Refusal if any is invalid. */
export async function parseChanges(typed: RawOptions, context: OptionContext): Promise<FollowOptions> {
  const { current } = context;
  const changes: FollowOptions = {};
  for (const option of FOLLOW_OPTIONS) {
    const text = textOf(option, typed);
    if (text === undefined || text === formatOption(option, current)) continue;
    const value = resets(option, text) ? undefined : await parseOption(option, text, context);
    if (JSON.stringify(value) !== JSON.stringify(current[option.key])) Object.assign(changes, { [option.key]: value });
  }

  const { mentions, mentionFor } = { ...current, ...changes };
  if (mentionFor && !mentions) {
    if (changes.mentionFor)
      throw refusal("mention-for", "It needs someone to ping.", 'mention:@news mention-for:"outage"');
    changes.mentionFor = undefined;
  }
  if (mentions && "mentionFor" in changes && !changes.mentions) {
    // Changing `mentionFor` changes when the roles and groups are pinged, so it takes the permission to ping them.
    const reason = await whyNotPing(mentions, context);
    if (reason) throw refusal("mention-for", reason, "mention:none");
  }
  return changes;
}

/** Every typed option, for follows whose present values differ: undefined for each one that is reset. */
export async function parseForAll(typed: RawOptions, context: Omit<OptionContext, "current">): Promise<FollowOptions> {
  const given = FOLLOW_OPTIONS.filter((option) => textOf(option, typed) !== undefined);
  const resetAll = Object.fromEntries(given.map(({ key }) => [key, undefined]));
  return { ...resetAll, ...(await parseChanges(typed, { ...context, current: {} })) };
}

/** Why the user could not ping these roles and groups, or null if they could. */
export async function whyNotPing(
  mentions: readonly Mention[],
  { channel, directory }: Pick<OptionContext, "channel" | "directory">,
): Promise<string | null> {
  const groups = mentions.flatMap(({ kind, name }) => (kind === "person" ? [] : `@${name}`)).join(", ");
  const found = await directory.findMentions(groups, channel);
  return found.kind === "refused" ? found.reason : null;
}

/** Throws a Refusal for a value that is invalid for any follow, so that a mistake is reported before the feed is fetched. */
export async function validateOptions(typed: RawOptions, context: Omit<OptionContext, "current">): Promise<void> {
  for (const option of FOLLOW_OPTIONS) {
    const text = textOf(option, typed) ?? "";
    if (!resets(option, text)) await parseOption(option, text, { ...context, current: {} });
  }
}

/** “none” resets no option that has it as a value. */
function resets({ suggestions }: FollowOption, text: string): boolean {
  return RESET.test(text) && !suggestions?.includes(text.toLowerCase());
}

function textOf({ name }: FollowOption, typed: RawOptions): string | undefined {
  return typed[name]?.replace(QUOTED, "$1").trim();
}

async function parseOption(option: FollowOption, text: string, context: OptionContext): Promise<unknown> {
  const { current } = context;
  const { name, example, maxLength } = option;
  const result =
    text.length > maxLength
      ? { error: `It takes at most ${pluralize(maxLength, "character")}.` }
      : await option.parse(text, { ...context, current: current[option.key] });
  if ("value" in result) return result.value;
  if ("unavailable" in result) throw refusal(name, result.error);
  throw refusal(name, result.error, `${name}:${example.includes(" ") ? `"${example}"` : example}`);
}

function refusal(name: string, error: string, example?: string): Refusal {
  const reason = `I cannot use the option “${name}”, so nothing has changed. ${error}`;
  return example ? new Refusal(reason, ["For example: ", { kind: "code", text: example }]) : new Refusal(reason);
}
