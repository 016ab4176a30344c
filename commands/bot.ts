import type { Bot, Caller, Input, Reply } from "../src/chat/bot.ts";
import { readControlId } from "../src/chat/control-id.ts";
import { say } from "../src/chat/message.ts";
import { type Account, accountKey } from "../src/chat/refs.ts";
import { PLATFORM_TRAITS } from "../src/chat/traits.ts";
import type { Core } from "../src/core.ts";
import { TooManyFastFollowsError } from "../src/follows/limits/fast-follows.ts";
import { LibraryFullError } from "../src/library/quota.ts";
import { createRateLimiter } from "../src/people/rate-limit.ts";
import { isCallerAllowed, isServerAllowed } from "../src/settings/allowed-servers.ts";
import { BusyError } from "../src/threads/turns.ts";
import { type Action, answer, type Command, type CommandCall, orRefuse, Refusal } from "./command.ts";
import { requireManage } from "./permission.ts";
import { actions, catalog, features } from "./table.ts";
import { exampleOf, readTyped } from "./typed.ts";

/** Commands, buttons, forms, suggestions and reactions of one account. Only a script comes near it. */
export const INPUTS_PER_MINUTE = 1200;

const TOO_FAST = "That is more commands than I take from one person in a minute. Try again in a minute.";
const INTERNAL_ERROR = "Sorry, that failed on my side. Please try again; if it goes on, the bot's log has the cause.";
const SERVER_NOT_ALLOWED = "This Feedkeep is private: whoever runs it has not listed this server in ALLOWED_SERVERS.";
const UNKNOWN_INPUT = "I don't know that command or button. Please start again from a command.";

type FoundCommand = { command: Command } & Pick<CommandCall, "values" | "files">;

/** Routes each input from an adapter to its handler, after checking its rate, ALLOWED_SERVERS, required options and permission. */
export function createBot(core: Core): Bot {
  const { settings } = core;
  const consume = createRateLimiter(INPUTS_PER_MINUTE);
  const isTooFast = (account: Account): boolean =>
    !PLATFORM_TRAITS[account.platform].operatorOnly && consume(accountKey(account), 1, Date.now()) > 0;

  async function withFallback<T>(what: string, fallback: T, work: () => Promise<T>): Promise<T> {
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
      withFallback(
        "id" in input ? readControlId(input.id).action : `/${input.name}`,
        answer(INTERNAL_ERROR),
        async () => {
          if (isTooFast(caller.account)) return answer(TOO_FAST);
          if (!(await isCallerAllowed(settings, caller))) return answer(SERVER_NOT_ALLOWED);
          return route(input, caller, core).catch((error: unknown) => {
            if (error instanceof Refusal) return answer(...error.paragraphs);
            if (
              error instanceof BusyError ||
              error instanceof LibraryFullError ||
              error instanceof TooManyFastFollowsError
            )
              return answer(error.message);
            throw error;
          });
        },
      ),
    suggest: (name, option, typed, caller) =>
      withFallback(`suggestions for /${name}`, [], async () => {
        const suggest = catalog.commands.find((command) => command.name === name)?.suggest;
        return suggest && !isTooFast(caller.account) && (await isCallerAllowed(settings, caller))
          ? suggest(option, sanitize(typed), caller, core)
          : [];
      }),
    home: (caller) =>
      withFallback("the Home tab", say(INTERNAL_ERROR), async () => {
        if (isTooFast(caller.account)) return say(TOO_FAST);
        const home = features.find((feature) => feature.home)?.home;
        return home && (await isCallerAllowed(settings, caller)) ? home(caller, core) : say(SERVER_NOT_ALLOWED);
      }),
    async observe(event) {
      if (event.kind === "reaction" && (!isServerAllowed(settings, event.channel.server) || isTooFast(event.account)))
        return;
      for (const { observe } of features) await withFallback(event.kind, undefined, async () => observe?.(event, core));
    },
  };
}

async function route(input: Input, caller: Caller, core: Core): Promise<Reply> {
  switch (input.kind) {
    case "command":
    case "typed": {
      const { remark, ...call } = findCommand(input);
      if (!remark) return runCommand(call, caller, core);
      const reply = await runCommand(call, caller, core).catch((error: unknown) => {
        throw error instanceof Refusal ? new Refusal(...error.paragraphs, remark) : error;
      });
      if (reply.kind !== "message") return reply;
      return {
        ...reply,
        message: { ...reply.message, blocks: [{ kind: "note", text: remark }, ...reply.message.blocks] },
      };
    }
    case "control":
    case "form": {
      const submitted =
        input.kind === "form"
          ? { values: sanitizeAll(input.values), files: input.files }
          : { values: {}, files: {}, choice: input.value && sanitize(input.value) };
      return findAction(input.id).run({ caller, args: readControlId(sanitize(input.id)).args, ...submitted }, core);
    }
    case "shortcut": {
      const shortcut = catalog.shortcuts.find(({ id }) => id === input.id);
      if (!shortcut) throw new Refusal(UNKNOWN_INPUT);
      return shortcut.run({ caller, messageId: input.messageId, links: input.links }, core);
    }
  }
}

async function runCommand({ command, values, files }: FoundCommand, caller: Caller, core: Core): Promise<Reply> {
  const missing = command.options.find(({ name, required }) => required && !values[name] && !files[name]);
  if (missing)
    throw new Refusal(`The option “${missing.name}” is missing: ${missing.description}.`, exampleOf(command));
  const channel = values.channel
    ? orRefuse(await caller.directory.findChannel(values.channel, caller.channel.server))
    : caller.channel;
  if (command.permission === "manage") await requireManage(caller, channel);
  return command.run({ caller, channel, values, files }, core);
}

function findCommand(input: Extract<Input, { kind: "command" | "typed" }>): FoundCommand & { remark?: string } {
  if (input.kind === "typed") return { ...readTyped(catalog.commands, input.name, sanitize(input.text)), files: {} };
  const command = catalog.commands.find(({ name }) => name === input.name);
  if (!command) throw new Refusal(UNKNOWN_INPUT);
  return { command, values: sanitizeAll(input.values), files: input.files };
}

function findAction(id: string): Action {
  const action = actions.get(readControlId(id).action);
  if (!action) throw new Refusal(UNKNOWN_INPUT);
  return action;
}

/** Removes NULs, which PostgreSQL refuses, and replaces lone surrogates, which UTF-8 cannot encode. */
function sanitize(text: string): string {
  return text.replaceAll("\0", "").toWellFormed().trim();
}

function sanitizeAll(values: Record<string, string>): Record<string, string> {
  return Object.fromEntries(Object.entries(values).map(([name, text]) => [name, sanitize(text)]));
}
