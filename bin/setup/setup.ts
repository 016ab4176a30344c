import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ENV_FILE, readVariables } from "../environment.ts";
import { invocation } from "../invocation.ts";
import { type Changes, changeEnvFile } from "./env-file.ts";
import { terminalPrompter as ask, Cancelled } from "./prompter.ts";

const WITHOUT_TERMINAL = `The set-up asks questions, so it needs a terminal (with Docker, add -it).
Or put these in the environment or in a ${ENV_FILE} file in this folder:
  Discord  DISCORD_TOKEN, from the Bot page at https://discord.com/developers/applications
  Slack    SLACK_BOT_TOKEN and SLACK_APP_TOKEN, of an app made from what \`feedkeep manifest\` prints
  No chat  PUBLIC_URL and a sign-in provider, such as GOOGLE_CLIENT_ID and GOOGLE_CLIENT_SECRET
  E-mail   SMTP_URL, such as smtps://user:password@mail.example.com, and MAIL_FROM
Then \`feedkeep doctor\` checks them and prints Discord's invite link.`;

const PLATFORM_SETTINGS = ["DISCORD_TOKEN", "SLACK_BOT_TOKEN", "SLACK_APP_TOKEN", "SLACK_CLIENT_ID", "WORKER_ONLY"];
const PROVIDER_SETTINGS = ["GOOGLE_CLIENT_ID", "FACEBOOK_CLIENT_ID", "OIDC_CLIENT_ID"];
/** What shells expect of a program that Ctrl-C ended. */
const INTERRUPTED = 130;

export async function setup(part?: "mail"): Promise<void> {
  if (!process.stdin.isTTY || !process.stdout.isTTY) throw new Error(WITHOUT_TERMINAL);
  const command = part ? `setup ${part}` : "setup";
  await runDialog("Feedkeep set-up", command, async () => {
    const start = invocation(readVariables());
    if (await connect(part)) ask.say("outro", `Done. Start the bot from this folder, or restart it, with: ${start}`);
    else ask.say("outro", `Nothing new is connected. To go on later, run: ${invocation(readVariables(), command)}`);
  });
}

/** Offers the set-up on a first run. Says whether to go on and run the bot. */
export async function offerSetup(): Promise<boolean> {
  const variables = readVariables();
  if (existsSync(ENV_FILE) || [...PLATFORM_SETTINGS, ...PROVIDER_SETTINGS].some((name) => variables[name])) return true;
  return runDialog("Welcome to Feedkeep", "setup", async () => {
    const choice = await ask.choose("It is not connected to Discord or Slack yet.", {
      connect: "Connect it now, or set up the web reader alone",
      chat: "Try it here in the terminal first",
    });
    if (choice === "connect" && (await connect())) ask.say("outro", "Starting the bot. Ctrl-C stops it.");
    else ask.say("outro", `To connect it later, run: ${invocation(variables, "setup")}`);
  });
}

/** False when the person left with Ctrl-C. `command` takes the dialog up again. */
async function runDialog(title: string, command: string, dialog: () => Promise<void>): Promise<boolean> {
  ask.say("intro", title);
  try {
    await dialog();
    return true;
  } catch (error) {
    if (!(error instanceof Cancelled)) throw error;
    const kept = existsSync(ENV_FILE) ? ` What was saved is in ${ENV_FILE}.` : "";
    ask.say("outro", `Stopped.${kept} To go on, run: ${invocation(readVariables(), command)}`);
    process.exitCode = INTERRUPTED;
    return false;
  }
}

async function connect(part?: "mail"): Promise<boolean> {
  const guide = part ? (await import("./mail.ts")).setUpMail : (await import("./guide.ts")).guide;
  ask.say("info", `Each finished step is saved in ${resolve(ENV_FILE)}, which only you can read.`);
  return guide({ ask, variables: readVariables(), save });
}

function save(changes: Changes): void {
  changeEnvFile(ENV_FILE, changes);
  const variables = readVariables();
  for (const [name, value] of Object.entries(changes)) {
    if (value === null || variables[name] === value) continue;
    ask.say("warn", `${name} is also set in the environment, which wins over ${ENV_FILE}. Remove it there.`);
  }
}
