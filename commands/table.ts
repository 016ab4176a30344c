import { access } from "./access.ts";
import type { Action, Command, Feature, Shortcut } from "./command.ts";
import { follows } from "./follows/feature.ts";
import { helpCommand } from "./help.ts";
import { library } from "./library/feature.ts";
import { reader } from "./reader/feature.ts";

export const features: readonly Feature[] = [follows, library, reader, access];

const commands: Command[] = features.flatMap((feature) => feature.commands);
commands.push(helpCommand(commands));

/** Discord's registration, Slack's manifest, typed options and the help text all derive from this. */
export const catalog: { commands: readonly Command[]; shortcuts: readonly Shortcut[] } = {
  commands,
  shortcuts: features.flatMap((feature) => feature.shortcuts ?? []),
};

export const actions: ReadonlyMap<string, Action> = new Map(
  features.flatMap((feature) => feature.actions).map((action) => [action.name, action]),
);
