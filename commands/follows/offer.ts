import type { Reply } from "../../src/chat/bot.ts";
import { controlId } from "../../src/chat/control-id.ts";
import { type Control, type Message, say } from "../../src/chat/message.ts";
import type { Follow } from "../../src/follows/follows.ts";
import { boldName } from "../../src/follows/use-cases/announce.ts";
import { truncate } from "../../src/text/truncate.ts";
import { redactUrl } from "../../src/text/url/secrets.ts";
import type { Button } from "./panel/ids.ts";
import { choiceOf } from "./visibility.ts";

const MAX_CHOICES = 25;

/**
 * Asks which follow was meant: one with a button, several with a menu. The action of `id` gets the follow's id as the
 * button's last argument, or as the menu's choice.
 */
export function offerFollows(
  lead: string,
  follows: Follow[],
  id: string,
  look: Pick<Button, "label" | "style">,
): Reply {
  const [only, other] = follows;
  if (!only || other) return pickFollow(`${lead} Which one do you mean?`, follows, id);
  const question = say([`${lead} Do you mean `, boldName(only), "?"]);
  question.blocks.push({ kind: "note", text: truncate(redactUrl(only.feed.url), 200) });
  return {
    kind: "message",
    message: withControls(question, [{ kind: "button", id: controlId(id, only.id), ...look }]),
  };
}

export function pickFollow(question: string, follows: Follow[], id: string): Reply {
  const more =
    follows.length > MAX_CHOICES
      ? ` These are ${MAX_CHOICES} of ${follows.length}; type part of a name to see others.`
      : "";
  return { kind: "message", message: withControls(say(question + more), [followMenu(follows, id)]) };
}

export function followMenu(follows: Follow[], id: string, placeholder = "Choose a feed…"): Control {
  return { kind: "menu", id, placeholder, choices: follows.slice(0, MAX_CHOICES).map(choiceOf) };
}

export function withControls({ blocks }: Message, controls: Control[]): Message {
  return { blocks: [...blocks, { kind: "controls", controls }] };
}
