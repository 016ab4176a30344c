import { controlId } from "../../src/chat/control-id.ts";
import { findPerson } from "../../src/people/people.ts";
import { createSignInLinkInChat, LINK_MINUTES, signOutEverywhere } from "../../src/profile/sign-ins.ts";
import { type Action, answer, type Command, type Feature } from "../command.ts";

const signOutAction: Action = {
  name: "sign-out",
  async run({ caller }, { store }) {
    await signOutEverywhere(store, await findPerson(store.db, caller.account));
    return answer("You are signed out of the reader in every browser, and your unused links no longer work.");
  },
};

const readerCommand: Command = {
  name: "feedkeep reader",
  description: "Read your feeds and saves as whole articles on the web",
  options: [],
  async run({ caller }, { store, settings: { PUBLIC_URL } }) {
    if (!PUBLIC_URL)
      return answer("This Feedkeep has no web reader. Whoever runs it can turn that on with PUBLIC_URL.");
    const url = await createSignInLinkInChat(store, caller, PUBLIC_URL, Date.now());
    return {
      kind: "message",
      message: {
        blocks: [
          { kind: "text", text: [{ kind: "link", text: "Open your reader", url, strong: true }] },
          {
            kind: "note",
            text: `The link works once, for ${LINK_MINUTES} minutes. Keep it to yourself: it signs in as you.`,
          },
          {
            kind: "controls",
            controls: [{ kind: "button", id: controlId(signOutAction.name), label: "Sign out everywhere" }],
          },
        ],
      },
    };
  },
};

export const reader: Feature = { commands: [readerCommand], actions: [signOutAction] };
