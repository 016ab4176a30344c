import type { AllMiddlewareArgs, App, BlockAction, MessageShortcut, ViewSubmitAction } from "@slack/bolt";
import type { Bot, Caller, Input } from "../../../src/chat/bot.ts";
import type { Account, ChannelRef } from "../../../src/chat/refs.ts";
import { createDirectory, type SlackDirectory } from "../directory.ts";
import type { CommonOptions } from "../options.ts";
import { LINK_ACTION } from "../render/controls.ts";
import { PRIVATE_ROW, renderPrivate } from "../render/message.ts";
import type { Workspaces } from "../workspaces.ts";
import { acknowledge, deferFormAck } from "./acknowledge.ts";
import { linksIn, readForm, typedText } from "./input.ts";
import { createResponder, type Origin, publishHome, type ResponseTarget } from "./responder.ts";

/** Passes on what people do: commands, controls, forms, shortcuts, and opening the Home tab. */
export function handleInteractions(app: App, bot: Bot, workspaces: Workspaces, options: CommonOptions): void {
  const { commandPrefix, log } = options;

  // `Account.server` is the workspace where the bot is installed, not the user's own, which some payloads lack.
  function callerOf({ context }: AllMiddlewareArgs, origin: Origin, username?: string): SlackCaller {
    const account: Account = { platform: "slack", server: context.teamId ?? "", id: context.userId ?? "" };
    const channel: ChannelRef = { ...account, id: origin.channel };
    const directory = createDirectory(workspaces, account, options, {
      channel,
      isSlashCommand: origin.surface === "command",
    });
    return { account, name: username ?? account.id, channel, directory, progress: () => {} };
  }

  async function answer(
    args: AllMiddlewareArgs,
    input: Input,
    { origin, modalOpener, username }: RequestContext,
  ): Promise<void> {
    const caller = callerOf(args, origin, username);
    const { progress, expectForm, reply } = createResponder(
      { client: args.client, user: caller.account.id, origin, modalOpener },
      options,
    );
    const opensForm = bot.opensForm(input);
    if (opensForm) expectForm();
    // A payload has only the username. The display name takes a request, for which there is no time before opening a
    // form.
    const name = opensForm ? null : await caller.directory.displayName().catch(() => null);
    await reply(await bot.answer(input, { ...caller, name: name ?? caller.name, progress }));
  }

  app.command(/.*/, async (args) => {
    await acknowledge(args.ack, log);
    const { command, text, channel_id, response_url, user_name, trigger_id } = args.command;
    const name = command.slice(command.startsWith(`/${commandPrefix}`) ? commandPrefix.length + 1 : 1);
    const origin: Origin = { channel: channel_id, surface: "command", responseUrl: response_url };
    await answer(
      args,
      { kind: "typed", name, text: typedText(text) },
      { origin, modalOpener: trigger_id, username: user_name },
    );
  });

  app.action<BlockAction>({ type: "block_actions" }, async (args) => {
    await acknowledge(args.ack, log);
    const { action, body } = args;
    if (action.action_id.startsWith(LINK_ACTION)) return;
    const choice = action.type === "static_select" && { value: action.selected_option.value };
    const request = { origin: originOfControl(body), modalOpener: body.trigger_id, username: body.user.username };
    await answer(args, { kind: "control", id: action.action_id, ...choice }, request);
  });

  app.view<ViewSubmitAction>({ type: "view_submission" }, async (args) => {
    const { view, body, context } = args;
    const origin: Origin = JSON.parse(view.private_metadata);
    const form = deferFormAck(args.ack, log);
    if ("responseUrl" in origin) await form.close();
    const request = { origin, modalOpener: form, username: body.user.name };
    await answer(args, readForm(view, context.botToken ?? ""), request).finally(form.close);
  });

  app.shortcut<MessageShortcut>({ type: "message_action" }, async (args) => {
    await acknowledge(args.ack, log);
    const { callback_id, message, channel, response_url, user, trigger_id } = args.shortcut;
    const input: Input = { kind: "shortcut", id: callback_id, messageId: message.ts, links: linksIn(message) };
    const origin: Origin = { channel: channel.id, surface: "post", responseUrl: response_url };
    await answer(args, input, { origin, modalOpener: trigger_id, username: user.name });
  });

  app.event("app_home_opened", async (args) => {
    const { tab, user, channel } = args.event;
    if (tab !== "home") return;
    const message = await bot.home(callerOf(args, { channel, surface: "home" }));
    await publishHome(args.client, user, channel, renderPrivate(message, commandPrefix));
  });
}

type RequestContext = Pick<ResponseTarget, "origin" | "modalOpener"> & { username?: string };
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
