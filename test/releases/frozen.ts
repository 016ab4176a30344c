// What is kept of a release beside each of its databases. scripts/freeze-release.ts writes it.
import { actions, catalog } from "../../commands/table.ts";
import type { Account, ChannelRef } from "../../src/chat/refs.ts";
import { SETTING_NAMES } from "../../src/settings/settings.ts";

export interface FrozenControl {
  id: string;
  /** For a menu, one of its choices. */
  value?: string;
}

export interface FrozenChannel {
  channel: ChannelRef;
  account: Account;
  feed: { url: string; document: string };
  /** The titles of a post that was saved and tagged, of one that was not, of one in a list, and of one still waiting. */
  titles: { saved: string; posted: string; listed: string; waiting: string };
  /** Save, Tag and More under the post that was not saved. */
  buttons: FrozenControl[];
  menu: FrozenControl;
  /** From private answers, which people also keep open. */
  others: FrozenControl[];
}

export interface Frozen {
  channels: FrozenChannel[];
  /** Each command with each of its options, and each action, shortcut and setting. */
  names: string[];
}

export const NAME = "Kept feed";
export const TAGS = ["c#", "été"];
export const EXCLUDED = "sponsored";
/** Long enough that no page is fetched for it. */
export const ARTICLE = `<p>${"A lock is held until its work is done. ".repeat(40)}Marmalade.</p>`;

export function publicNames(): string[] {
  return [
    ...catalog.commands.flatMap(({ name, options }) => [`/${name}`, ...options.map((one) => `/${name} ${one.name}:`)]),
    ...catalog.shortcuts.map(({ id }) => `shortcut ${id}`),
    ...[...actions.keys()].map((name) => `action ${name}`),
    ...SETTING_NAMES,
  ];
}
