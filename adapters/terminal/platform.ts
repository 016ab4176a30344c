import { once } from "node:events";
import { writeFile } from "node:fs/promises";
import { basename, resolve } from "node:path";
import { clearLine, createInterface, cursorTo, type Interface } from "node:readline";
import type { Bot, Caller, Input, Reply } from "../../src/chat/bot.ts";
import type { Message } from "../../src/chat/message.ts";
import type { ActionResult, Platform } from "../../src/chat/platform.ts";
import { TERMINAL_ACCOUNT, TERMINAL_CHANNEL } from "../../src/chat/refs.ts";
import { terminalDirectory } from "./directory.ts";
import { type Ask, fillForm } from "./forms.ts";
import { render } from "./render.ts";
import { Screen } from "./screen.ts";

export interface TerminalOptions {
  input: NodeJS.ReadableStream & { isTTY?: boolean };
  output: NodeJS.WritableStream & { isTTY?: boolean };
  colour: boolean;
  /** The web reader runs by itself, so having no input, as under a service manager, is no reason to end. */
  optional?: boolean;
  /** Resolves once the posts that are due have been shown, so that a piped line can press their buttons. */
  caughtUp(): Promise<void>;
}

const WELCOME = `To connect Discord, put DISCORD_TOKEN in the environment or in a .env file.
To connect Slack, put SLACK_BOT_TOKEN and SLACK_APP_TOKEN there. \`feedkeep setup\` walks you through both.
Until then you can chat here: try /follow and any link, or /feedkeep help.`;

const READER_WELCOME =
  "The web reader is running. Type /feedkeep reader for a link that signs you in, or /quit to stop it.";

const HINT = "Type a command such as /feedkeep help, or a button's number or name. /quit leaves.";

/** A chat on standard input and output, with one channel and one person. The input may be a terminal or a pipe. */
export function createTerminal({ input, output, colour, optional, caughtUp }: TerminalOptions): Platform {
  const screen = new Screen(colour);
  const interactive = Boolean(input.isTTY && output.isTTY);
  let lines: Interface | undefined;
  let chat: Promise<void> | undefined;
  let prompting = false;
  const closing = new AbortController();

  function print(text: string): void {
    if (prompting) {
      clearLine(output, 0);
      cursorTo(output, 0);
    }
    output.write(`${text}\n\n`);
    if (prompting) lines?.prompt(true);
  }

  async function show(message: Message): Promise<ActionResult> {
    // Without a chat, as in `feedkeep poll`, nothing can press a button.
    print(chat ? screen.show(message) : render(message, colour, null));
    return { kind: "done" };
  }

  const caller: Caller = {
    account: TERMINAL_ACCOUNT,
    name: "You",
    channel: TERMINAL_CHANNEL,
    directory: terminalDirectory,
    progress: (message) => void show(message),
  };

  async function handleInput(bot: Bot, first: Input, ask: Ask): Promise<void> {
    for (let next: Input | null = first; next; ) {
      const reply: Reply = await bot.answer(next, caller);
      next = reply.kind === "form" ? await fillForm(reply.form, ask) : null;
      if (reply.kind !== "form") await show(reply.message);
      if (reply.kind === "message" && reply.file) print(await saveFile(reply.file));
    }
  }

  async function run(bot: Bot, reader: Interface): Promise<void> {
    const incoming = reader[Symbol.asyncIterator]();
    let open = true;
    reader.on("close", () => {
      open = prompting = false;
    });
    const ask: Ask = async (question) => {
      if (question) output.write(`${question}\n`);
      prompting = interactive && open;
      if (prompting) reader.prompt();
      const { value, done } = await incoming.next();
      prompting = false;
      return done ? null : value;
    };

    if (!optional) print(WELCOME);
    else if (interactive) print(READER_WELCOME);
    // `nohup` leaves a standard input that fails when it is read.
    let line = await ask("").catch((error: unknown) => (optional ? null : Promise.reject(error)));
    if (line === null && !interactive && !closing.signal.aborted) {
      if (!optional) throw new Error("No token is set, and there is no input to chat with.");
      await once(closing.signal, "abort");
    }
    for (; line !== null && !/^\/(quit|exit)$/.test(line.trim()); line = await ask("")) {
      if (!line.trim()) continue;
      if (!interactive) await caughtUp();
      const typed = screen.read(line.trim());
      if (typed) await handleInput(bot, typed, ask);
      else print(HINT);
      if (!interactive) await caughtUp();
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
      send: (_, { key, message }) => show(message).then(() => ({ kind: "sent", messageId: key })),
      find: async () => ({ kind: "absent" }),
      edit: nothingToDo,
      remove: nothingToDo,
      openThread: nothingToDo,
      publish: nothingToDo,
      sendPrivate: (_, message) => show(message),
    },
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

async function saveFile({ name, content }: { name: string; content: string }): Promise<string> {
  const path = resolve(basename(name));
  return writeFile(path, content, { flag: "wx" }).then(
    () => `Written to ${path}`,
    (error: NodeJS.ErrnoException) =>
      error.code === "EEXIST"
        ? `${path} already exists. Move it away and try again.`
        : `Could not write it: ${error.message}`,
  );
}
