import { controlId } from "../../../src/chat/control-id.ts";
import { say } from "../../../src/chat/message.ts";
import { countSaves } from "../../../src/library/search/find.ts";
import { chatAccountsOf, findPerson } from "../../../src/people/people.ts";
import { forgetPerson } from "../../../src/profile/forget.ts";
import { pluralize } from "../../../src/text/plural.ts";
import type { Action, Command } from "../../command.ts";
import { button } from "../list/view.ts";
import { row } from "../message-parts.ts";

export const forgetCommand: Command = {
  name: "feedkeep forget",
  description: "Erase your saves and all else that is stored about you",
  options: [],
  async run({ caller }, { store }) {
    const personId = await findPerson(store.db, caller.account);
    const saves = pluralize(await countSaves(store.db, personId), "save");
    const accounts = (await chatAccountsOf(store.db, personId)).length;
    const linked = accounts > 1 ? `, for your ${accounts} linked accounts` : "";
    const { blocks } = say(
      [{ kind: "strong", text: "Erase everything about you?" }],
      `This deletes your library (${saves}), your tags, your e-mail address and what you follow in the web reader${linked}. It can't be undone.`,
      [
        "To keep a copy, use ",
        { kind: "command", name: "feedkeep download" },
        " first. Feeds that you added to a channel or DM stay there, without your name.",
      ],
    );
    const erase = {
      kind: "button",
      id: controlId("forget", "yes"),
      label: "Erase everything",
      style: "danger",
    } as const;
    return { kind: "message", message: { blocks: [...blocks, ...row(erase, button("Cancel", "forget", "no", null))] } };
  },
};

export const forgetAction: Action = {
  name: "forget",
  async run({ caller, args }, { store }) {
    if (args[0] !== "yes") return { kind: "update", message: say("Nothing was erased.") };
    await forgetPerson(store, caller.account, Date.now());
    return { kind: "update", message: say("Your library is erased, and I no longer know you.") };
  },
};
