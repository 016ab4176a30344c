// `/follow` with the name of a follow in place of an address.
import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import type { Span } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Core } from "../../../src/core.ts";
import { type Follow, inChannel, listFollows } from "../../../src/follows/follows.ts";
import { FOLLOW_OPTIONS } from "../../../src/options/table.ts";
import { loadControlState, saveControlState } from "../../../src/store/control-state.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { type Action, Refusal } from "../../command.ts";
import { matchFollows } from "../match.ts";
import { offerFollows } from "../offer.ts";
import { requireManagedFollow, resolveManagedForum } from "../visibility.ts";
import type { RawOptions } from "./parse.ts";
import { updateExisting } from "./update.ts";

export const changeChosen: Action = {
  name: "change-chosen",
  async run({ caller, args: [stateId, id], choice }, core) {
    const { db } = core.store;
    const pending = await loadControlState<{ typed: RawOptions }>(db, caller.account, stateId, Date.now());
    if (!pending) throw new Refusal(["That choice has expired. Run ", { kind: "command", name: "follow" }, " again."]);
    return updateExisting(await requireManagedFollow(db, caller, choice ?? id), pending.typed, caller, core);
  },
};

/** Changes the one follow that has exactly this name, or offers those that may be meant. Null when there is none. */
export async function changeByName(
  name: string,
  { channel: named, typed }: { channel: ChannelRef; typed: RawOptions },
  caller: Caller,
  core: Core,
): Promise<Reply | null> {
  const channel = await resolveManagedForum(core.store.db, caller, named);
  const { exact, matches } = matchFollows(await listFollows(core.store.db, inChannel(channel)), name);
  const [first, second] = matches;
  if (!first) return null;
  if (exact && !second) return updateExisting(first, typed, caller, core);
  const lead = exact ? "Several feeds here have that name." : "That is not a web address, nor a feed's whole name.";
  return offerChange(lead, matches, typed, caller, core);
}

/** For a name such as “Node.js”, which was tried as an address first and failed for `reason`. Null if no follow has it. */
export async function offerNamesake(
  name: string,
  reason: string,
  { channel, typed }: { channel: ChannelRef; typed: RawOptions },
  caller: Caller,
  core: Core,
): Promise<Reply | null> {
  const { exact, matches } = matchFollows(await listFollows(core.store.db, inChannel(channel)), name);
  return exact && Object.keys(typed).length > 0 ? offerChange(reason, matches, typed, caller, core) : null;
}

async function offerChange(
  lead: string,
  follows: Follow[],
  typed: RawOptions,
  caller: Caller,
  { store }: Core,
): Promise<Reply> {
  const stateId = await store.write((db) => saveControlState(db, caller.account, { typed }, Date.now()));
  const label = Object.keys(typed).length > 0 ? "Change it" : "Yes";
  return offerFollows(lead, follows, controlId(changeChosen.name, stateId), { label });
}

/** For text that is no address and names no follow. `trailing` is what stands after an address in it. */
export function notAnAddress(typed: string, trailing: string | undefined, needsAddress: boolean): Refusal {
  const slip = misplacedOption(typed);
  if (slip) return new Refusal(["Nothing has changed. ", ...slip]);
  if (typed.toLowerCase() === "help")
    return new Refusal([{ kind: "command", name: "feedkeep help", args: "command:follow" }, " lists the options."]);
  if (trailing) {
    const advice = "An option needs its name, and a space in an address is written %20.";
    const noName = needsAddress ? "" : " No feed here has that name either.";
    return new Refusal(`I take one address, and “${truncate(trailing, 40)}” stands after it. ${advice}${noName}`, [
      "For example: ",
      { kind: "command", name: "follow", args: "example.com include:rust digest:daily" },
    ]);
  }
  if (needsAddress) return new Refusal("That is not a web address. The option “page” needs the page's address.");
  return new Refusal(`“${truncate(typed, 60)}” is not a web address, and no feed here has that name.`, [
    "To follow a new feed, give the address of its site, such as ",
    { kind: "command", name: "follow", args: "example.com" },
    ". To change one, give its name as ",
    { kind: "command", name: "following" },
    " shows it.",
  ]);
}

/** How to type an option that ended up in the address or name: `style=full`, `--style full`, or a bare channel. */
function misplacedOption(typed: string): Span[] | null {
  if (/\s<#\w/.test(typed)) return ["To name another channel, put ", { kind: "code", text: "channel:" }, " before it."];
  for (const [, flag, assigned] of typed.toLowerCase().matchAll(/\s(?:(?:--|—)([\w-]+)|([\w-]+)=)/g)) {
    const option = FOLLOW_OPTIONS.find(({ name }) => name === (flag ?? assigned));
    if (option) return ["An option takes a colon, as in ", { kind: "code", text: `${option.name}:${option.example}` }];
  }
  // Discord passes a line that was pasted into the first field on as that field's value.
  const inside = FOLLOW_OPTIONS.find(({ name }) => typed.toLowerCase().includes(` ${name}:`));
  return inside ? [`“${inside.name}” stands inside the value of “url”. Give it as an option of its own.`] : null;
}
