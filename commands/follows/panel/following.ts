import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Db } from "../../../src/store/tables.ts";
import { type Action, type Command, orRefuse } from "../../command.ts";
import { matchFollows, suggestedId } from "../match.ts";
import { followsInServer, resolveForum, suggestFollows, type VisibleFollow, visibleTo } from "../visibility.ts";
import { followPanel } from "./follow-panel.ts";
import { ACTIONS, ALL_CHANNELS, MAX_SEARCH, parsePosition } from "./ids.ts";
import { followsIn, listPage } from "./list.ts";

const WHOLE_SERVER = /^(?:all|server|workspace)$/i;

export const following: Command = {
  name: "following",
  description: "Show this channel's feeds, and edit, pause or test them",
  options: [
    { name: "feed", kind: "text", suggests: true, description: "Part of a name or address, or all for every channel" },
    { name: "channel", kind: "channel", description: "Another channel or a forum" },
  ],
  async run({ caller, channel, values }, { store: { db } }): Promise<Reply> {
    let [search, where] = [values.feed ?? "", (await resolveForum(db, caller, channel)).id];
    if (WHOLE_SERVER.test(search)) [search, where] = ["", values.channel || !channel.server ? where : ALL_CHANNELS];
    // A channel mention typed without `channel:` arrives in the first option, `feed`.
    if (search.startsWith("<#")) {
      [search, where] = ["", orRefuse(await caller.directory.findChannel(search, channel.server)).id];
    }

    const [only, other] = search ? await findMatchingFollows(db, caller, where, search) : [];
    if (only && !other) {
      const position = { where: only.channel.id, page: 0, search: "" };
      return { kind: "message", message: await followPanel(db, caller, only, only.rights.manage ? position : null) };
    }
    // A site's URL can match several feeds. The list searches by substring, so drop the scheme and `www.` to find them all.
    if (other) search = search.replace(/^https?:\/\/(?:www\.)?/, "");
    const position = { where, page: 0, search: search.slice(0, MAX_SEARCH).replace(/\p{Surrogate}/u, "") };
    return { kind: "message", message: await listPage(db, caller, position) };
  },
  async suggest(_, typed, caller, { store }) {
    const everywhere = caller.channel.server && "all".startsWith(typed.toLowerCase());
    const follows = await suggestFollows(store.db, caller, typed, "view");
    return [...(everywhere ? [{ label: "All channels", value: "all" }] : []), ...follows].slice(0, 25);
  },
};

export const turnPage: Action = {
  name: ACTIONS.list,
  run: async ({ caller, args }, { store }) => ({
    kind: "update",
    message: await listPage(store.db, caller, parsePosition(args)),
  }),
};

async function findMatchingFollows(db: Db, caller: Caller, where: string, typed: string): Promise<VisibleFollow[]> {
  const id = rowId(suggestedId(typed));
  if (!id) return matchFollows((await followsIn(db, caller, where)).follows, typed).matches;
  const suggested = (await followsInServer(db, caller)).filter((follow) => follow.id === id);
  return visibleTo(caller, suggested);
}
