import { say, type Text } from "../chat/message.ts";
import type { Core } from "../core.ts";
import { accountsOf } from "../people/people.ts";
import type { MailFailure } from "./mailer.ts";

/** Tells a person, on the first of their accounts that can be reached, that a mail has left the queue unsent or unconfirmed. */
export async function tellOfFailure(
  { store, platforms }: Pick<Core, "store" | "platforms">,
  personId: number,
  { what, to }: { what: string; to: string },
  failure: MailFailure,
): Promise<void> {
  const message = say(describeFailure(`${what} to ${to}`, failure));
  for (const account of await accountsOf(store.db, personId)) {
    if ((await platforms.get(account.platform)?.sender.sendPrivate(account, message))?.kind === "done") return;
  }
}

function describeFailure(mail: string, failure: MailFailure): Text {
  if (failure.kind === "unconfirmed") {
    return `I mailed ${mail}, but the mail server never confirmed it. If it does not arrive, ask for it again.`;
  }
  const opening = `I couldn't mail ${mail}.`;
  if (failure.kind === "retry") {
    return `${opening} The mail server was not working, and whoever runs this bot can see why in its log.`;
  }
  if (failure.fault === "content") return `${opening} The mail server refused its content or its size.`;
  return [
    `${opening} The mail server refused it. Check the address with `,
    { kind: "command", name: "feedkeep email" },
    ".",
  ];
}
