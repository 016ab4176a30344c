// Says what a filter list was probably meant to be, and offers that with a button. The list is stored as it was typed.
import type { Caller } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import type { Block, Span } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Core } from "../../../src/core.ts";
import { newestPassing } from "../../../src/follows/filtering/filter-preview.ts";
import { inChannel, listFollows } from "../../../src/follows/follows.ts";
import { guessIntent, type Intent } from "../../../src/options/filter/intent.ts";
import { formatTerms, parseTerms, type Term } from "../../../src/options/filter/terms.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import { loadControlState, saveControlState } from "../../../src/store/control-state.ts";
import type { Db } from "../../../src/store/tables.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { SECOND } from "../../../src/time.ts";
import { Refusal } from "../../command.ts";
import { requireManage } from "../../permission.ts";
import { type RawOptions, validateOptions } from "./parse.ts";

const LISTS = [
  { key: "include", name: "include" },
  { key: "exclude", name: "exclude" },
  { key: "mentionFor", name: "mention-for" },
] as const;
type List = (typeof LISTS)[number];
/** For trying all the doubtful terms of one answer on entries. */
const TRIAL_MS = 1.5 * SECOND;

/** What was changed, with its options after the change. All of a channel's follows have only those that were typed. */
type Target = { channel: ChannelRef; options: FollowOptions } & (
  | { kind: "follow"; id: number; feedId: number }
  | { kind: "defaults" | "all" }
);

/** The action of the button, by what was changed. */
export const USE_FILTER = { follow: "follow-use-filter", defaults: "defaults-use-filter", all: "edit-all-use-filter" };

/** Kept as control state, so its keys are stored data. */
interface FilterOffer {
  channel: ChannelRef;
  typed: RawOptions;
  /** The lists that `typed` replaces. */
  replaces: RawOptions;
}

/** Advice on each filter list among `changes`. Quotes only enclose a value, so they do not show that a phrase is meant. */
export async function filterAdvice(
  target: Target,
  changes: FollowOptions,
  caller: Caller,
  core: Core,
): Promise<Block[]> {
  const deadline = Date.now() + TRIAL_MS;
  const blocks: Block[] = [];
  for (const list of LISTS) {
    const terms = parseTerms(changes[list.key] ?? "");
    const intents = new Map<Term, Intent>();
    for (const term of terms) {
      // Words ignore a leading hyphen, so in `exclude` the term `-ads` does what was meant.
      const plain = list.key === "exclude" ? { ...term, text: term.text.replace(/^-/, "") } : term;
      const intent = guessIntent(plain, terms.length === 1);
      if (intent && (intent.evidence === "operator" || !(await isFound(core.store.db, target, term, deadline))))
        intents.set(term, intent);
    }
    if (intents.size > 0) blocks.push(...(await advise(list, terms, intents, target, caller, core)));
  }
  return blocks;
}

/** The offer behind a button, if the caller may still change its channel. */
export async function requireFilterOffer(db: Db, caller: Caller, stateId: string | undefined): Promise<FilterOffer> {
  const offer = await loadControlState<FilterOffer>(db, caller.account, stateId, Date.now());
  if (!offer) throw new Refusal("That offer has expired. Type the filter, or set it under Edit.");
  await requireManage(caller, offer.channel);
  return offer;
}

/** Keeps an old button from overwriting a list that was changed after the offer. */
export function requireUnchanged({ typed, replaces }: FilterOffer, options: FollowOptions): void {
  if (LISTS.some(({ key, name }) => name in typed && options[key] !== replaces[name]))
    throw new Refusal("That filter has changed since I offered this, so I left it as it is.");
}

/** Whether an entry matches the term as it stands, which shows that it was meant so. */
async function isFound(db: Db, target: Target, term: Term, deadline: number): Promise<boolean> {
  for (const { feedId } of target.kind === "follow" ? [target] : await listFollows(db, inChannel(target.channel))) {
    const ms = deadline - Date.now();
    if (ms <= 0) break;
    if ((await newestPassing(db, feedId, { include: formatTerms([term]) }, ms)).entry) return true;
  }
  return false;
}

async function advise(
  list: List,
  terms: Term[],
  intents: Map<Term, Intent>,
  target: Target,
  caller: Caller,
  { store, settings }: Core,
): Promise<Block[]> {
  const guesses = [...intents.values()];
  const wanted = terms.flatMap((term) => intents.get(term)?.wanted ?? term);
  const unwanted = guesses.flatMap((intent) => intent.unwanted);
  const typed = correction(list, wanted, unwanted, target);
  const { channel } = target;
  const usable =
    typed &&
    (await validateOptions(typed, { channel, directory: caller.directory, settings }).then(
      () => true,
      (error: unknown) => (error instanceof Refusal ? false : Promise.reject(error)),
    ));

  const shown = `“${truncate(formatTerms([...intents.keys()]), 80)}”`;
  const onlyWords = guesses.every(({ evidence }) => evidence === "words");
  const meant: Span[] = usable ? [onlyWords ? " " : " You probably meant ", codeOf(typed)] : [];
  const explanation: Block = onlyWords
    ? {
        kind: "note",
        text: [`${shown} counts as one phrase. If you meant any one of its words, use commas:`, ...meant],
      }
    : { kind: "text", text: [`⚠️ ${shown} is looked for as plain text. ${rulesFor(list, guesses)}`, ...meant] };
  if (!usable) return [explanation];

  const replaces = Object.fromEntries(LISTS.map(({ key, name }) => [name, target.options[key]]));
  const offer: FilterOffer = { channel, typed, replaces };
  const stateId = await store.write((db) => saveControlState(db, caller.account, offer, Date.now()));
  const id = controlId(USE_FILTER[target.kind], stateId, ...(target.kind === "follow" ? [target.id] : []));
  const label = `Use that for ${list.name}`;
  return [explanation, { kind: "controls", controls: [{ kind: "button", id, label }] }];
}

/** The options to type instead. Null where no options say what was meant. */
function correction({ key, name }: List, wanted: Term[], unwanted: Term[], target: Target): RawOptions | null {
  const stored = target.options[key] ?? "";
  const list = formatTerms(wanted);
  if (unwanted.length === 0) return list && list !== stored ? { [name]: list } : null;
  // “ads NOT rust” asks for an exception, which is the opposite of excluding both.
  if (key === "exclude" && /[^,]\sNOT\s/.test(stored)) return null;
  if (key === "exclude") return { exclude: formatTerms([...wanted, ...unwanted]) };
  if (key === "mentionFor") return list ? { [name]: list } : null;
  // Each follow may have an `exclude` of its own, which one list for all would overwrite.
  if (target.kind === "all" && !("exclude" in target.options)) return null;
  const exclude = formatTerms([...parseTerms(target.options.exclude ?? ""), ...unwanted]);
  return { include: list || "none", exclude };
}

function rulesFor({ key }: List, guesses: Intent[]): string {
  const negation = key === "include" ? "Words to leave out go in exclude." : "A list has no NOT and no minus.";
  return [
    "Commas separate terms, and an entry needs only one of them.",
    guesses.some(({ wanted }) => wanted.some(({ pattern }) => pattern)) &&
      "Part of a word, or several words at once, takes a /pattern/.",
    guesses.some(({ unwanted }) => unwanted.length > 0) && negation,
  ]
    .filter(Boolean)
    .join(" ");
}

function codeOf(typed: RawOptions): Span {
  const options = Object.entries(typed).map(([name, list]) => `${name}:${list}`);
  return { kind: "code", text: truncate(options.join(" "), 300) };
}
