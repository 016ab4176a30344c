import type { Bot, Caller, Input, Reply } from "../src/chat/bot.ts";
import { readControlId } from "../src/chat/control-id.ts";
import { say } from "../src/chat/message.ts";
import type { Core } from "../src/core.ts";
import { type Action, answer, type Command, type CommandCall, orRefuse, Refusal } from "./command.ts";
import { requireManage } from "./permission.ts";
import { actions, catalog, features } from "./table.ts";
import { exampleOf, readTyped } from "./typed.ts";

const APOLOGY = "Sorry, that failed on my side. Please try again; if it goes on, the bot's log has the cause.";
const STRANGER = "This Feedkeep is private: whoever runs it has not listed this server in ALLOWED_SERVERS.";
const STALE = "I don't know that command or button. Please start again from a command.";

/** Routes what adapters bring to the handlers, behind the checks that all of them share. */
export function createBot(core: Core): Bot {
  const allowed = core.settings.ALLOWED_SERVERS;

  async function serves({ channel, directory }: Caller): Promise<boolean> {
    if (!allowed || channel.platform === "terminal") return true;
    if (channel.server) return allowed.includes(channel.server);
    for (const server of allowed) if (/^\d+$/.test(server) && (await directory.isMember(server))) return true;
    return false;
  }

  async function guarded<T>(what: string, fallback: T, work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (err) {
      core.log.error({ err }, `Could not handle ${what}`);
      return fallback;
    }
  }

  return {
    ...catalog,
    opensForm(input) {
      try {
        if (input.kind === "shortcut" || input.kind === "form") return false;
        if (input.kind === "control") return findAction(input.id).opensForm ?? false;
        const { command, values, files } = findCommand(input);
        return command.opensForm?.(values, files) ?? false;
      } catch {
        return false;
      }
    },
    answer: (input, caller) =>
      guarded("id" in input ? readControlId(input.id).action : `/${input.name}`, answer(APOLOGY), async () => {
        if (!(await serves(caller))) return answer(STRANGER);
        return route(input, caller, core).catch((error: unknown) => {
          if (error instanceof Refusal) return answer(...error.paragraphs);
          throw error;
        });
      }),
    suggest: (name, option, typed, caller) =>
      guarded(`suggestions for /${name}`, [], async () => {
        const suggest = catalog.commands.find((command) => command.name === name)?.suggest;
        return suggest && (await serves(caller)) ? suggest(option, clean(typed), caller, core) : [];
      }),
    home: (caller) =>
      guarded("the Home tab", say(APOLOGY), async () => {
        const home = features.find((feature) => feature.home)?.home;
        return home && (await serves(caller)) ? home(caller, core) : say(STRANGER);
      }),
    async observe(event) {
      if (event.kind === "reaction" && event.channel.server && allowed?.includes(event.channel.server) === false)
        return;
      for (const { observe } of features) await guarded(event.kind, undefined, async () => observe?.(event, core));
    },
  };
}

async function route(input: Input, caller: Caller, core: Core): Promise<Reply> {
  switch (input.kind) {
    case "command":
    case "typed": {
      const { command, values, files } = findCommand(input);
      const missing = command.options.find(({ name, required }) => required && !values[name] && !files[name]);
      if (missing)
        throw new Refusal(`The option “${missing.name}” is missing: ${missing.description}.`, exampleOf(command));
      const channel = values.channel
        ? orRefuse(await caller.directory.findChannel(values.channel, caller.channel.server))
        : caller.channel;
      if (command.permission === "manage") await requireManage(caller, channel);
      return command.run({ caller, channel, values, files }, core);
    }
    case "control":
    case "form": {
      const filled =
        input.kind === "form"
          ? { values: cleanAll(input.values), files: input.files }
          : { values: {}, files: {}, choice: input.value && clean(input.value) };
      return findAction(input.id).run({ caller, args: readControlId(clean(input.id)).args, ...filled }, core);
    }
    case "shortcut": {
      const shortcut = catalog.shortcuts.find(({ id }) => id === input.id);
      if (!shortcut) throw new Refusal(STALE);
      return shortcut.run({ caller, messageId: input.messageId, links: input.links }, core);
    }
  }
}

function findCommand(
  input: Extract<Input, { kind: "command" | "typed" }>,
): { command: Command } & Pick<CommandCall, "values" | "files"> {
  if (input.kind === "typed") return { ...readTyped(catalog.commands, input.name, clean(input.text)), files: {} };
  const command = catalog.commands.find(({ name }) => name === input.name);
  if (!command) throw new Refusal(STALE);
  return { command, values: cleanAll(input.values), files: input.files };
}

function findAction(id: string): Action {
  const action = actions.get(readControlId(id).action);
  if (!action) throw new Refusal(STALE);
  return action;
}

/** PostgreSQL refuses a NUL, and no encoding has half a character. */
function clean(text: string): string {
  return text.replaceAll("\0", "").toWellFormed().trim();
}

function cleanAll(values: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, text]) => [name, clean(text)]));
}
