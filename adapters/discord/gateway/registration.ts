import {
  type APIApplicationCommandBasicOption,
  ApplicationCommandType,
  ApplicationIntegrationType,
  InteractionContextType,
  ApplicationCommandOptionType as OptionType,
  PermissionFlagsBits,
  type RESTPostAPIApplicationCommandsJSONBody,
  type RESTPostAPIChatInputApplicationCommandsJSONBody,
  Routes,
} from "discord.js";
import type { Catalog, OptionSpec } from "../../../src/chat/bot.ts";
import type { Log } from "../../../src/log.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { sleep } from "../../../src/time.ts";
import { type Api, reconnectDelay, TokenRejectedError } from "../api.ts";
import { POSTABLE_TYPES } from "../directory/resources.ts";
import { toSendFailure } from "../sending/failures.ts";

const REFUSED_RETRY_MS = 10 * 60_000;

/** Keeps trying until it succeeds or `signal` ends it. Meanwhile the commands registered earlier still work. */
export async function registerCommands(
  api: Api,
  applicationId: string,
  catalog: Catalog,
  log: Log,
  signal: AbortSignal,
): Promise<void> {
  for (let failures = 0; !signal.aborted; failures++) {
    try {
      await api.call("PUT", Routes.applicationCommands(applicationId), describeCommands(catalog));
      return;
    } catch (err) {
      if (err instanceof TokenRejectedError) return;
      log[failures === 0 ? "warn" : "debug"]({ err }, "Could not register the commands with Discord. Trying again.");
      const failure = toSendFailure(err);
      const isTransient = failure.kind === "unknown" || failure.kind === "offline";
      const delayMs =
        failure.kind === "retry" ? failure.afterMs : isTransient ? reconnectDelay(failures + 1) : REFUSED_RETRY_MS;
      await sleep(delayMs, signal);
    }
  }
}

function describeCommands({ commands, shortcuts }: Catalog): RESTPostAPIApplicationCommandsJSONBody[] {
  const availability = {
    contexts: [InteractionContextType.Guild, InteractionContextType.BotDM],
    integration_types: [ApplicationIntegrationType.GuildInstall],
  };
  const slash = new Map<string, RESTPostAPIChatInputApplicationCommandsJSONBody>();
  for (const command of commands) {
    const [name = "", subcommand] = command.name.split(" ");
    const description = truncate(command.description, 100);
    // Discord wants the required options first.
    const options = command.options.toSorted((a, b) => Number(!a.required) - Number(!b.required)).map(describeOption);
    if (subcommand) {
      const group = slash.get(name) ?? { name, description: "More commands", options: [], ...availability };
      group.options?.push({ type: OptionType.Subcommand, name: subcommand, description, options });
      slash.set(name, group);
    } else {
      const permission = command.permission && {
        default_member_permissions: String(PermissionFlagsBits.ManageChannels),
      };
      slash.set(name, { name, description, options, ...permission, ...availability });
    }
  }
  return [
    ...slash.values(),
    ...shortcuts.map(({ label }) => ({ type: ApplicationCommandType.Message as const, name: label, ...availability })),
  ];
}

function describeOption({
  name,
  description,
  kind,
  required = false,
  suggests = false,
}: OptionSpec): APIApplicationCommandBasicOption {
  const option = { name, description: truncate(description, 100), required };
  switch (kind) {
    case "channel":
      return { ...option, type: OptionType.Channel, channel_types: [...POSTABLE_TYPES] };
    case "file":
      return { ...option, type: OptionType.Attachment };
    case "text":
      return suggests
        ? { ...option, type: OptionType.String, autocomplete: true }
        : { ...option, type: OptionType.String };
  }
}
