import type { AllMiddlewareArgs, App, BlockAction, MessageShortcut } from "@slack/bolt";
import type { Account, ChannelRef } from "../../../src/chat/address.ts";
import type { Bot, Caller, Input } from "../../../src/chat/bot.ts";
import { createDirectory, type SlackDirectory } from "../directory.ts";
import type { CommonOptions } from "../options.ts";
import { LINK_ACTION } from "../render/controls.ts";
import { PRIVATE_ROW, renderPrivate } from "../render/message.ts";
import type { Workspaces } from "../workspaces.ts";
import { linksIn, readForm, typedText } from "./read.ts";
import { createResponder, type Origin, publishHome } from "./responder.ts";

/** Passes on what people do: commands, controls, forms, shortcuts, and opening the Home tab. */
export function answerPeople(app: App, bot: Bot, workspaces: Workspaces, options: CommonOptions): void {
  const { commandPrefix, adminsOnly, log } = options;

  // An account is named by the workspace where it meets the bot, the only one that every kind of payload tells.
  function callerOf({ context }: AllMiddlewareArgs, origin: Origin, handle?: string): SlackCaller {
    const account: Account = { platform: "slack", server: context.teamId ?? "", id: context.userId ?? "" };
    const channel: ChannelRef = { ...account, id: origin.channel };
    const directory = createDirectory(workspaces, account, adminsOnly, {
      channel,
      typing: origin.surface === "command",
    });
    return { account, name: handle ?? account.id, channel, directory, progress: () => {} };
  }

  async function answer(args: Interaction, input: Input, origin: Origin, handle?: string): Promise<void> {
    const caller = callerOf(args, origin, handle);
    const trigger = args.body.trigger_id;
    const { progress, reply } = createResponder(
      { client: args.client, user: caller.account.id, origin, trigger },
      options,
    );
    // A payload has only the account's handle, and a form has no time to ask for the name that others see.
    const name = bot.opensForm(input) ? null : await caller.directory.displayName().catch(() => null);
    await reply(await bot.answer(input, { ...caller, name: name ?? caller.name, progress }));
  }

  /** The work is still wanted when the socket closed too soon for this. */
  async function acknowledge({ ack }: { ack(): Promise<void> }): Promise<void> {
    await ack().catch((error: unknown) => log.warn({ err: error }, "Slack took no acknowledgement"));
  }

  app.command(/.*/, async (args) => {
    await acknowledge(args);
    const { command, text, channel_id, response_url, user_name } = args.command;
    const name = command.slice(command.startsWith(`/${commandPrefix}`) ? commandPrefix.length + 1 : 1);
    const origin: Origin = { channel: channel_id, surface: "command", responseUrl: response_url };
    await answer(args, { kind: "typed", name, text: typedText(text) }, origin, user_name);
  });

  app.action<BlockAction>({ type: "block_actions" }, async (args) => {
    await acknowledge(args);
    const { action, body } = args;
    if (action.action_id.startsWith(LINK_ACTION)) return;
    const choice = action.type === "static_select" && { value: action.selected_option.value };
    await answer(args, { kind: "control", id: action.action_id, ...choice }, originOfControl(body), body.user.username);
  });

  app.view({ type: "view_submission" }, async (args) => {
    await acknowledge(args);
    const { view, body, context } = args;
    const origin: Origin = JSON.parse(view.private_metadata);
    const trigger_id = "trigger_id" in body ? body.trigger_id : "";
    await answer({ ...args, body: { trigger_id } }, readForm(view, context.botToken ?? ""), origin, body.user.name);
  });

  app.shortcut<MessageShortcut>({ type: "message_action" }, async (args) => {
    await acknowledge(args);
    const { callback_id, message, channel, response_url, user } = args.shortcut;
    const input: Input = { kind: "shortcut", id: callback_id, messageId: message.ts, links: linksIn(message) };
    await answer(args, input, { channel: channel.id, surface: "post", responseUrl: response_url }, user.name);
  });

  app.event("app_home_opened", async (args) => {
    const { tab, user, channel } = args.event;
    if (tab !== "home") return;
    const message = await bot.home(callerOf(args, { channel, surface: "home" }));
    await publishHome(args.client, user, channel, renderPrivate(message, commandPrefix));
  });
}

type Interaction = AllMiddlewareArgs & { body: { trigger_id: string } };
type SlackCaller = Caller & { directory: SlackDirectory };

function originOfControl({ view, channel, container, actions, response_url }: BlockAction): Origin {
  if (view) {
    const { channel }: Origin = JSON.parse(view.private_metadata);
    return view.type === "home" ? { channel, surface: "home" } : { channel, surface: "modal", viewId: view.id };
  }
  const isPrivate = container.is_ephemeral || actions[0]?.block_id.startsWith(PRIVATE_ROW);
  const surface = isPrivate ? "private" : "post";
  return { channel: channel?.id ?? container.channel_id, surface, responseUrl: response_url };
}
