import { once } from "node:events";
import { clearLine, createInterface, cursorTo, type Interface } from "node:readline";
import type { Bot, Caller, Input } from "../../src/chat/bot.ts";
import type { Message } from "../../src/chat/message.ts";
import type { ActionResult, Platform } from "../../src/chat/platform.ts";
import { TERMINAL_ACCOUNT, TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { terminalDirectory } from "./directory.ts";
import { localFile, saveFile } from "./files.ts";
import { type Ask, fillForm } from "./forms.ts";
import { render } from "./render.ts";
import { Screen } from "./screen.ts";

export interface TerminalOptions {
  input: NodeJS.ReadableStream & { isTTY?: boolean };
  output: NodeJS.WritableStream & { isTTY?: boolean };
  colour: boolean;
  /** The web reader runs by itself, so having no input, as under a service manager, is no reason to end. */
  optional?: boolean;
  /** How the set-up is typed where this copy is installed. */
  setupCommand?: string;
  /** Resolves once the posts that are due have been shown, so that a piped line can press their buttons. */
  caughtUp(): Promise<void>;
}

const welcome = (
  setupCommand: string,
): string => `To connect Discord, run \`${setupCommand}\` or put DISCORD_TOKEN in .env.
To connect Slack, run the same or put SLACK_BOT_TOKEN and SLACK_APP_TOKEN there.
Until then you can chat here: try /follow and any link, or /feedkeep help.`;

const READER_WELCOME =
  "The web reader is running. Type /feedkeep reader for a link that signs you in, or /quit to stop it.";

/** A chat on standard input and output, with one channel and one person. The input may be a terminal or a pipe. */
export function createTerminal({
  input,
  output,
  colour,
  optional,
  setupCommand = "feedkeep setup",
  caughtUp,
}: TerminalOptions): Platform {
  const screen = new Screen(colour);
  const interactive = Boolean(input.isTTY && output.isTTY);
  let lines: Interface | undefined;
  let chat: Promise<void> | undefined;
  let prompting = false;
  /** Set while a form waits for an answer. */
  let cancelForm: (() => void) | undefined;
  const closing = new AbortController();

  function print(text: string): void {
    if (prompting) {
      clearLine(output, 0);
      cursorTo(output, 0);
    }
    output.write(`${text}\n\n`);
    if (prompting) lines?.prompt(true);
  }

  async function show(message: Message, from?: "channel"): Promise<ActionResult> {
    // Without a chat, as in `feedkeep poll`, nothing can press a button.
    print(chat ? screen.show(message, from) : render(message, colour, null));
    return { kind: "done" };
  }

  const caller: Caller = {
    account: TERMINAL_ACCOUNT,
    name: "You",
    channel: TERMINAL_CHANNEL,
    directory: terminalDirectory,
    progress: (message) => void show(message),
    localFile,
  };

  /** Gives the command that cancelled a form, if one did. */
  async function handleInput(bot: Bot, typed: Input, ask: Ask): Promise<string | undefined> {
    const reply = await bot.answer(typed, caller);
    if (reply.kind === "form") {
      const result = await fillForm(reply.form, bot.commands, ask);
      if (result.kind !== "cancelled") return handleInput(bot, result, ask);
      print("Cancelled. Nothing was changed.");
      return result.command;
    }
    await show(reply.message);
    if (reply.kind === "message" && reply.file) print(await saveFile(reply.file));
    return undefined;
  }

  async function handleLine(bot: Bot, line: string, ask: Ask): Promise<string | undefined> {
    if (!interactive) await caughtUp();
    const typed = /^\/cancel$/i.test(line) ? "No form is open. /quit leaves." : screen.read(line);
    let command: string | undefined;
    if (typeof typed === "string") print(typed);
    else command = await handleInput(bot, typed, ask);
    if (!interactive) await caughtUp();
    return command;
  }

  function interrupt(): boolean {
    if (!cancelForm) return false;
    if (interactive) {
      // Discards the half-typed answer, which would otherwise begin the next line.
      for (const name of ["e", "u"]) lines?.write(null, { ctrl: true, name });
    }
    cancelForm();
    return true;
  }

  async function run(bot: Bot, reader: Interface): Promise<void> {
    const incoming = reader[Symbol.asyncIterator]();
    let open = true;
    reader.on("close", () => {
      open = prompting = false;
    });
    // On a terminal, readline turns Ctrl-C into this event, and the process gets no signal.
    reader.on("SIGINT", () => interrupt() || reader.close());
    // A read that Ctrl-C cut short stays pending, and the next question takes its line.
    let pending: Promise<IteratorResult<string>> | undefined;
    const ask: Ask = async (question) => {
      if (question) output.write(`${question}\n`);
      prompting = interactive && open;
      if (prompting) reader.prompt();
      pending ??= incoming.next();
      const result = await new Promise<IteratorResult<string> | null>((resolve, reject) => {
        if (question) cancelForm = () => resolve(null);
        pending?.then(resolve, reject);
      });
      cancelForm = undefined;
      prompting = false;
      if (result) pending = undefined;
      else if (interactive) output.write("\n");
      return !result || result.done ? null : result.value;
    };

    if (!optional) print(welcome(setupCommand));
    else if (interactive) print(READER_WELCOME);
    // `nohup` leaves a standard input that fails when it is read.
    let line = await ask("").catch((error: unknown) => (optional ? null : Promise.reject(error)));
    if (line === null && !interactive && !closing.signal.aborted) {
      if (!optional) throw new Error("No token is set, and there is no input to chat with.");
      await once(closing.signal, "abort");
    }
    while (line !== null && !/^\/(quit|exit)$/i.test(line.trim())) {
      line = (line.trim() && (await handleLine(bot, line.trim(), ask))) || (await ask(""));
    }
    reader.close();
  }

  const nothingToDo = async (): Promise<ActionResult> => ({ kind: "done" });
  return {
    name: "terminal",
    directory: () => terminalDirectory,
    sender: {
      pace: { gapMs: 0, per: "bot" },
      lateArrival: { waitMs: 0, searchGapsMs: [] },
      send: (_, { key, message }) => show(message, "channel").then(() => ({ kind: "sent", messageId: key })),
      find: async () => ({ kind: "absent" }),
      edit: nothingToDo,
      remove: nothingToDo,
      openThread: nothingToDo,
      publish: nothingToDo,
      sendPrivate: (_, message) => show(message),
    },
    interrupt,
    listen(bot) {
      lines = createInterface({ input, output: interactive ? output : undefined, prompt: "> ", crlfDelay: Infinity });
      chat = run(bot, lines);
      return chat;
    },
    async close() {
      closing.abort();
      lines?.close();
      await chat?.catch(() => {});
    },
  };
}
