import type { Span } from "../../../src/chat/message.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { Refusal } from "../../command.ts";
import type { Circumstances, FollowOption } from "./option.ts";
import { FOLLOW_OPTIONS } from "./table.ts";

/** Options as typed, by name. */
export type Typed = Partial<Record<string, string>>;

/** Discord sends no empty option, so a word has to stand for one. */
const CLEARS = /^(?:none|-|)$/i;
/** Discord passes on the quotes that Slack needs. */
const QUOTED = /^["“„]([^"“”]*)["”“]$/;

/** The options that would change, undefined for each one that is cleared. Refuses all if one is wrong. */
export async function readChanges(typed: Typed, circumstances: Circumstances): Promise<FollowOptions> {
  const { present } = circumstances;
  const changes: FollowOptions = {};
  for (const option of FOLLOW_OPTIONS) {
    const text = textOf(option, typed);
    if (text === undefined || text === written(option, present)) continue;
    const value = CLEARS.test(text) ? undefined : await readOne(option, text, circumstances);
    if (JSON.stringify(value) !== JSON.stringify(present[option.key])) Object.assign(changes, { [option.key]: value });
  }

  const { mentions, mentionFor } = { ...present, ...changes };
  if (mentionFor && !mentions) {
    if (changes.mentionFor)
      throw refusal("mention-for", "It needs someone to ping.", 'mention:@news mention-for:"outage"');
    changes.mentionFor = undefined;
  }
  if (mentions && "mentionFor" in changes && !changes.mentions) {
    // Choosing when a crowd is pinged is as good as choosing to ping it.
    const crowds = mentions.flatMap(({ kind, name }) => (kind === "person" ? [] : `@${name}`)).join(", ");
    const found = await circumstances.directory.findMentions(crowds, circumstances.channel);
    if (found.kind === "refused") throw refusal("mention-for", found.reason, "mention:none");
  }
  return changes;
}

/** Refuses an option that is wrong in itself, whichever follow it turns out to be meant for. */
export async function checkEach(typed: Typed, circumstances: Omit<Circumstances, "present">): Promise<void> {
  for (const option of FOLLOW_OPTIONS) {
    const text = textOf(option, typed) ?? "";
    if (!CLEARS.test(text)) await readOne(option, text, { ...circumstances, present: {} });
  }
}

function textOf({ name }: FollowOption, typed: Typed): string | undefined {
  return typed[name]?.replace(QUOTED, "$1").trim();
}

/** The present value as a person would type it. Empty for the default. */
export function written(option: FollowOption, options: FollowOptions): string {
  const value = options[option.key];
  return value === undefined ? "" : option.write(value);
}

/** A phrase for each option that `options` sets or clears. */
export function phrasesOf(options: FollowOptions): Span[][] {
  const pingsEnd = "mentions" in options && !options.mentions;
  return FOLLOW_OPTIONS.filter(({ key }) => key in options && !(pingsEnd && key === "mentionFor")).map((option) => {
    const value = options[option.key];
    return value === undefined ? [option.cleared] : option.show(value);
  });
}

async function readOne(option: FollowOption, text: string, circumstances: Circumstances): Promise<unknown> {
  const { name, example, maxLength } = option;
  const reading =
    text.length > maxLength
      ? { error: `It takes at most ${pluralize(maxLength, "character")}.` }
      : await option.read(text, circumstances);
  if ("value" in reading) return reading.value;
  throw refusal(name, reading.error, `${name}:${example.includes(" ") ? `"${example}"` : example}`);
}

function refusal(name: string, error: string, example: string): Refusal {
  return new Refusal(`I cannot use the option “${name}”, so nothing has changed. ${error}`, [
    "For example: ",
    { kind: "code", text: example },
  ]);
}
