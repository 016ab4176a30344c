import type { Caller } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import type { Field } from "../../../src/chat/form.ts";
import type { Span } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import type { Core } from "../../../src/core.ts";
import { mayShareInServer } from "../../../src/library/sharing/channels.ts";
import { awaitShareDelivery, type ShareDelivery } from "../../../src/library/sharing/delivery.ts";
import { MAX_NOTE, shareArticle } from "../../../src/library/sharing/share.ts";
import { registerPerson } from "../../../src/people/people.ts";
import { wakeChannels } from "../../../src/posts/queue.ts";
import { type Action, answer, orRefuse, Refusal } from "../../command.ts";
import { rateLimitRefusal, titleSpan } from "../message-parts.ts";
import { channelMenu } from "./share-channels.ts";
import { findTarget } from "./target.ts";

const PICKERS: Field[] = [
  { kind: "channel", name: "channel", label: "To a channel" },
  { kind: "person", name: "person", label: "Or to a person" },
];

const NOTE: Field = {
  kind: "text",
  name: "note",
  label: "Note",
  hint: "Shown with your name.",
  multiline: true,
  maxLength: MAX_NOTE,
};

async function channelFor(caller: Caller, core: Core, typed: string, server: string): Promise<ChannelRef> {
  const { directory } = caller;
  const allowed = await mayShareInServer(core.store.db, core.settings, caller, server);
  const channel = allowed && orRefuse(await directory.findChannel(typed, server));
  if (!channel || !(await directory.rights(channel)).post) {
    throw new Refusal("You can share only where you may post yourself. Choose another channel.");
  }
  return orRefuse(await directory.prepare(channel));
}

function undelivered(title: Span, person: Span, delivery: ShareDelivery): Span[][] {
  if (!("reason" in delivery)) return delivery.kind === "sent" ? [] : [[title, " is on its way to ", person, "."]];
  const next =
    delivery.kind === "closed"
      ? "I keep trying, so it arrives once I may write to them."
      : "Send them the link yourself.";
  return [["⚠️ ", title, " has not reached ", person, `. ${delivery.reason} ${next}`]];
}

export const shareActions: Action[] = [
  {
    name: "share",
    opensForm: true,
    async run({ caller, args, choice }, core) {
      const { ref } = await findTarget(core.store.db, caller, args[0]);
      if (!caller.channel.server && !choice) return { kind: "message", message: await channelMenu(caller, core, ref) };
      const id = choice ? controlId("shared", ref, choice) : controlId("shared", ref);
      const fields = choice ? [NOTE] : [...PICKERS, NOTE];
      return { kind: "form", form: { id, title: "Share", submit: "Share", fields } };
    },
  },
  {
    name: "shared",
    async run({ caller, args: [ref, chosen], values }, core) {
      const { store, jobs } = core;
      const { article } = await findTarget(store.db, caller, ref);
      const { person, note = "" } = values;
      const [server = caller.channel.server, channel = values.channel] = chosen?.split("/") ?? [];
      const targets: { to: ChannelRef; shown: Span }[] = [];
      try {
        if (channel) {
          const to = await channelFor(caller, core, channel, server);
          targets.push({ to, shown: { kind: "channel", id: to.id } });
        }
        if (person) {
          const to = orRefuse(await caller.directory.directChannel({ id: person, server: caller.channel.server }));
          targets.push({ to, shown: { kind: "mention", mention: { kind: "person", id: person, name: "them" } } });
        }
        if (targets.length === 0)
          throw new Refusal("Nothing was shared. Press Share again, and choose a channel or a person.");

        const personId = await registerPerson(store, caller.account, Date.now());
        for (const [i, { to }] of targets.entries()) {
          const share = { article, to, by: caller.account, name: caller.name, note };
          const result = await shareArticle(store, personId, share, Date.now());
          if (result.kind === "queued") wakeChannels(jobs, [result.queued]);
          if (result.kind !== "wait") continue;
          const partly = i > 0 ? "It went to the channel but not to the person. " : "";
          throw rateLimitRefusal(`${partly}You have shared a lot just now.`, result.until);
        }
      } catch (error) {
        // The form has closed, so the refusal repeats the note, which would otherwise be lost.
        if (error instanceof Refusal && note)
          throw new Refusal(...error.paragraphs, `Your note: ${note.slice(0, MAX_NOTE)}`);
        throw error;
      }
      const direct = person ? targets.at(-1) : undefined;
      const delivery = direct && (await awaitShareDelivery(store.db, direct.to));
      const reached = targets.filter((target) => target !== direct || delivery?.kind === "sent");
      const names = reached.flatMap(({ shown }) => [" and ", shown]).slice(1);
      return answer(
        ...(reached.length > 0 ? [["Shared ", titleSpan(article), " with ", ...names, "."]] : []),
        ...(direct && delivery ? undelivered(titleSpan(article), direct.shown, delivery) : []),
      );
    },
  },
];
