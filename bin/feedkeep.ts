#!/usr/bin/env node
import { Argument, Command } from "commander";
import { typedPath } from "../src/files.ts";
import { refuseCommand } from "./cli/unknown-command.ts";
import type { Environment } from "./environment.ts";
import { keepHeapSmall, tuneForShortRun } from "./heap.ts";
import { preload } from "./preload.ts";
import { VERSION } from "./version.ts";

// Each command loads only what it uses, so that a quick one starts quickly.
const environment = async (): Promise<Environment> => (await import("./environment.ts")).loadEnvironment();

const program = new Command("feedkeep")
  .description(
    "Posts new entries of feeds in Discord and Slack, exactly once.\nWith no command, runs the bot; with no tokens, chats in the terminal.",
  )
  .version(VERSION)
  .showHelpAfterError("Run feedkeep help to see the commands.")
  .addHelpText(
    "after",
    `
CHANNEL is discord:SERVER_ID/CHANNEL_ID, slack:TEAM_ID/CHANNEL_ID or terminal.
Settings come from the environment or a .env file in this folder.

Examples:
  feedkeep setup
  feedkeep setup mail
  feedkeep doctor
  feedkeep doctor --post slack:T0123456/C0123456
  feedkeep sign-in ada
  feedkeep preview example.com
  feedkeep import feeds.opml --to slack:T0123456/C0123456
  feedkeep export > feeds.opml
  feedkeep backup feedkeep-copy.db
  feedkeep manifest --prefix fk- > manifest.json`,
  )
  .helpCommand(false)
  .allowExcessArguments()
  .action(async () => {
    if (program.args[0] !== undefined) refuseCommand(program, program.args[0]);
    keepHeapSmall();
    const onTerminal = process.stdin.isTTY && process.stdout.isTTY;
    if (onTerminal && !(await (await import("./setup/setup.ts")).offerSetup())) return;
    await (await import("./cli/run.ts")).run(await environment());
  });

const command = (usage: string, description: string): Command =>
  program
    .command(usage)
    .description(description)
    .allowExcessArguments(false)
    .showHelpAfterError(`Run feedkeep help ${usage.split(" ")[0]} to see how to use it.`);

command("setup", "connect Discord or Slack, or set up the web reader alone, step by step")
  .addArgument(new Argument("[PART]", "set e-mail up instead").choices(["mail"]))
  .action(async (part?: "mail") => {
    await (await import("./setup/setup.ts")).setup(part);
  });

command("doctor", "find what is wrong and say how to mend it; exits with 1 if anything is")
  .option("--post <CHANNEL>", "instead, send each kind of message there, read it back, edit it and delete it")
  .action(async ({ post }: { post?: string }) => {
    const isSound =
      post === undefined
        ? await (await import("./doctor/doctor.ts")).doctor()
        : await (await import("./doctor/post/post.ts")).doctorPost(await environment(), post);
    if (!isSound) process.exitCode = 1;
  });

command("sign-in [NAME]", "print a link that signs you, or the person you call NAME, in to the web reader").action(
  async (name?: string) => {
    await (await import("./cli/sign-in.ts")).printSignInLink(await environment(), name);
  },
);

command("manifest", "print the Slack app's manifest, to paste into its App Manifest page")
  .option("--prefix <TEXT>", "put this before each command's name (default: SLACK_COMMAND_PREFIX)")
  .option("--http", "for many workspaces, through PUBLIC_URL (default: when SLACK_CLIENT_ID is set)")
  .action(async (options: { prefix?: string; http?: boolean }) => {
    console.log((await import("./setup/manifest.ts")).manifestJson(options));
  });

command("preview <URL|FILE>", "read a feed and show its entries, storing nothing")
  .option("--json", "print JSON")
  .option("--base <URL>", "the address that a file came from")
  .option("--page [SELECTOR]", "read a web page's list of entries, within a CSS selector if given")
  .action(async (source: string, options: { json?: boolean; base?: string; page?: boolean | string }) => {
    const [{ preview }, { fetcherFor }] = await Promise.all([import("./cli/preview.ts"), import("./fetcher.ts")]);
    const fetcher = fetcherFor((await environment()).settings);
    console.log(await preview(fetcher, typedPath(source), options).finally(() => fetcher.close()));
  });

command("import <FILE>", "follow the feeds in an OPML file, a CSV file or a list")
  // Not `requiredOption`, which would complain before a mistyped --to gets its suggestion.
  .option("--to <CHANNEL>", "the channel that follows them (required)")
  .action(async (file: string, { to }: { to?: string }) => {
    console.log(await (await import("./cli/opml.ts")).importFile(await environment(), typedPath(file), to));
  });

command("export", "print the followed feeds as OPML")
  .option("--from <CHANNEL>", "only this channel's")
  .action(async ({ from }: { from?: string }) => {
    console.log((await (await import("./cli/opml.ts")).exportFollows(await environment(), from)).trimEnd());
  });

command("poll", "check every feed now, deliver what is new, and exit").action(async () => {
  preload("./environment.js");
  preload("./cli/poll.js");
  tuneForShortRun();
  await (await import("./cli/poll.ts")).poll(await environment());
});

command("backup <FILE>", "write a consistent copy of the database, even while the bot runs").action(
  async (typed: string) => {
    const file = typedPath(typed);
    const database = (await environment()).settings.DATABASE_URL;
    if (database.engine === "postgres")
      throw new Error("Back PostgreSQL up with its own tool: pg_dump --format=custom.");
    (await import("../src/store/sqlite/file.ts")).backUp(database.path, file);
    console.log(`Backed up to ${file}. To restore it, stop the bot and point DATABASE_URL at a copy of that file.`);
  },
);

command("move <FILE>", "copy a SQLite database into the empty PostgreSQL one that DATABASE_URL names").action(
  async (file: string) => {
    console.log(await (await import("./cli/move.ts")).move(await environment(), file));
  },
);

command("help [COMMAND]", "show this, or a command's options").action((name?: string) => {
  if (name === undefined) program.help();
  else (program.commands.find((known) => known.name() === name) ?? refuseCommand(program, name)).help();
});

// As in `feedkeep export | head`.
process.stdout.on("error", (error: NodeJS.ErrnoException) => process.exit(error.code === "EPIPE" ? 0 : 1));

await program.parseAsync().catch((error: unknown) => {
  console.error(error instanceof Error ? error.message : String(error));
  process.exitCode = 1;
});
// An SDK may leave a timer behind, which must not keep a stopped bot alive.
process.stdout.write("", () => process.stderr.write("", () => process.exit()));
