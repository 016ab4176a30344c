import type { ModalView, WebClient } from "@slack/web-api";
import type { Reply } from "../../../src/chat/bot.ts";
import type { Form } from "../../../src/chat/form.ts";
import { type Message, say } from "../../../src/chat/message.ts";
import { errorCode } from "../failures.ts";
import { type CommonOptions, TIMEOUT_MS } from "../options.ts";
import { openDirectChannel, sendPrivate } from "../private.ts";
import { renderForm } from "../render/form.ts";
import { type Content, renderPrivate } from "../render/message.ts";
import { plainTextElement } from "../render/text.ts";

/** Where an interaction began. A view's payload does not say, so each view carries this in its `private_metadata`. */
export type Origin = { channel: string } & (
  | { surface: "command" | "post" | "private"; responseUrl: string }
  | { surface: "home" }
  | { surface: "modal"; viewId: string }
);

export interface OpenForm {
  /** Rejects once the form has closed. */
  replaceWith(view: ModalView): Promise<void>;
}

export interface ResponseTarget {
  client: WebClient;
  user: string;
  origin: Origin;
  /** A `trigger_id`, or the form that was just submitted. Either can show one modal, within three seconds. */
  modalOpener: string | OpenForm;
}

export interface Responder {
  progress(message: Message): void;
  /** Call when the reply may be a form. If it is slow, a placeholder uses the trigger in time, and the reply fills it. */
  expectForm(): void;
  reply(reply: Reply): Promise<void>;
}

/** The wait before each progress message. A `response_url` takes five messages, and the reply needs one. */
const PROGRESS_GAPS_MS = [0, 5000, 20_000, 60_000];
/** A trigger lasts three seconds, of which its way here and the request that uses it take their part. */
const PLACEHOLDER_AFTER_MS = 1000;

export function createResponder(
  { client, user, origin, modalOpener }: ResponseTarget,
  options: CommonOptions,
): Responder {
  const { commandPrefix, log, timeoutMs = TIMEOUT_MS } = options;
  let reports = 0;
  let reportedAt = 0;
  let reporting = Promise.resolve();
  let replied = false;
  let placeholderTimer: NodeJS.Timeout | undefined;
  /** The id of the placeholder's view, if one was opened. */
  let placeholder: Promise<string | undefined> | undefined;

  async function respond(url: string, content: Content, replace: boolean): Promise<void> {
    const response = await fetch(url, {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify({
        ...content,
        response_type: "ephemeral",
        // Always explicit: by default Slack replaces the clicked message, even a public post. It never replaces a slash
        // command's response.
        replace_original: replace && origin.surface === "private",
        unfurl_links: false,
        unfurl_media: false,
      }),
      signal: AbortSignal.timeout(timeoutMs),
    });
    const body = await response.text();
    if (!response.ok || /"ok":\s*false/.test(body)) throw new Error(`HTTP ${response.status} ${body.slice(0, 100)}`);
  }

  async function openModal(modal: ModalView): Promise<{ view?: { id?: string } }> {
    const view = { ...modal, private_metadata: JSON.stringify(origin) };
    const viewId = await placeholder;
    if (viewId) return client.views.update({ view_id: viewId, view });
    if (typeof modalOpener !== "string") return modalOpener.replaceWith(view).then(() => ({}));
    if (origin.surface !== "modal") return client.views.open({ trigger_id: modalOpener, view });
    return client.views.push({ trigger_id: modalOpener, view }).catch((error: unknown) => {
      // Slack stacks three modals at most, and the trigger may have run out.
      log.debug(`Slack stacked no modal (${errorCode(error)}), so the open one is replaced`);
      return client.views.update({ view_id: origin.viewId, view });
    });
  }

  async function showInPlace(content: Content, replace: boolean): Promise<unknown> {
    if (await placeholder) return openModal(messageModal(content));
    if ("responseUrl" in origin) return respond(origin.responseUrl, content, replace);
    const modal = messageModal(content);
    if (!replace) return openModal(modal);
    if (origin.surface === "home") return publishHome(client, user, origin.channel, content);
    return client.views.update({
      view_id: origin.viewId,
      view: { ...modal, private_metadata: JSON.stringify(origin) },
    });
  }

  async function show(message: Message, replace: boolean): Promise<void> {
    const content = renderPrivate(message, commandPrefix);
    await showInPlace(content, replace).catch((error: unknown) => {
      log.debug({ err: error }, "Slack took no answer where it was asked for, so it goes as a new private message");
      return sendPrivate(client, user, content, origin.channel);
    });
  }

  async function showForm(form: Form): Promise<void> {
    await openModal(renderForm(form)).catch((error: unknown) => {
      log.warn({ err: error }, "Slack did not open a form");
      return show(say("Slack did not open the form in time. Please try again."), false);
    });
  }

  /** Uploads the file to the user's DM, because an ephemeral message cannot carry one. */
  async function sendFile(message: Message, { name, content }: { name: string; content: string }): Promise<Message> {
    try {
      const channel_id = await openDirectChannel(client, user);
      await client.filesUploadV2({ channel_id, filename: name, file: Buffer.from(content || "\n") });
      return { blocks: [...message.blocks, { kind: "note", text: `${name} is in your DM with Feedkeep.` }] };
    } catch (error) {
      log.warn({ err: error }, "Slack did not take a file");
      return say(`Slack did not take the file ${name}. Try again, or ask an admin whether apps may upload files.`);
    }
  }

  return {
    progress(message) {
      const gap = PROGRESS_GAPS_MS[reports];
      if (replied || !("responseUrl" in origin) || gap === undefined || Date.now() - reportedAt < gap) return;
      reports += 1;
      reportedAt = Date.now();
      const content = renderPrivate(
        { blocks: [...message.blocks, { kind: "note", text: "Still working…" }] },
        commandPrefix,
      );
      reporting = reporting
        .then(() => respond(origin.responseUrl, content, true))
        .catch((error: unknown) => log.debug({ err: error }, "Slack took no report of progress"));
    },

    expectForm() {
      placeholderTimer = setTimeout(() => {
        placeholder = openModal(messageModal(renderPrivate(say("One moment…"), commandPrefix))).then(
          ({ view }) => view?.id,
          (error: unknown) => void log.debug({ err: error }, "Slack opened no placeholder for a form"),
        );
      }, PLACEHOLDER_AFTER_MS).unref();
    },

    async reply(reply) {
      replied = true;
      clearTimeout(placeholderTimer);
      await reporting;
      if (reply.kind === "form") return showForm(reply.form);
      const message =
        reply.kind === "message" && reply.file ? await sendFile(reply.message, reply.file) : reply.message;
      return show(message, reports > 0 || reply.kind === "update").catch((error: unknown) => {
        log.error({ err: error }, "Slack took an answer by no route");
        return show(
          say("Slack would not show my answer, though what you asked for may be done. The bot's log has the cause."),
          false,
        );
      });
    },
  };
}

function messageModal({ blocks }: Content): ModalView {
  return { type: "modal", title: plainTextElement("Feedkeep", 24), close: plainTextElement("Close", 24), blocks };
}

export async function publishHome(
  client: WebClient,
  user: string,
  channel: string,
  { blocks }: Content,
): Promise<void> {
  const origin: Origin = { channel, surface: "home" };
  await client.views.publish({
    user_id: user,
    view: { type: "home", blocks, private_metadata: JSON.stringify(origin) },
  });
}
