import type { Caller, Reply } from "../../../src/chat/bot.ts";
import { controlId } from "../../../src/chat/control-id.ts";
import { say } from "../../../src/chat/message.ts";
import { countSaves } from "../../../src/library/search/find.ts";
import { registerPerson } from "../../../src/people/people.ts";
import { createLinkCode, redeemLinkCode } from "../../../src/profile/link.ts";
import { CODE_MINUTES, normalizeCode } from "../../../src/profile/one-time-codes.ts";
import type { Store } from "../../../src/store/store.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { type Action, answer, type Command, Refusal } from "../../command.ts";
import { rateLimitRefusal, row } from "../message-parts.ts";

export const linkCommand: Command = {
  name: "feedkeep link",
  description: "Use one library in both Discord and Slack",
  options: [
    { name: "code", description: "The code that you got on the other platform or in the web reader", kind: "text" },
  ],
  async run({ caller, values }, { store, settings }) {
    if (!values.code) {
      const personId = await registerPerson(store, caller.account, Date.now());
      const code = await createLinkCode(store, personId, Date.now());
      return answer(
        [
          `Within ${CODE_MINUTES.link} minutes, type this on the other platform:\n`,
          { kind: "command", name: "feedkeep link", args: `code:${code}` },
        ],
        ...(settings.PUBLIC_URL ? ["Or enter the code on your account page in the web reader."] : []),
        "It works once. Keep it to yourself: whoever enters it shares your library, and your feeds in the web reader, for good.",
      );
    }
    return redeem(store, caller, values.code, false);
  },
};

export const linkAction: Action = {
  name: "link",
  async run({ caller, args: [code] }, { store }) {
    if (!code) return { kind: "update", message: say("Nothing was linked.") };
    return redeem(store, caller, code, true);
  },
};

async function redeem(store: Store, caller: Caller, code: string, confirmed: boolean): Promise<Reply> {
  const result = await redeemLinkCode(store, caller.account, code, Date.now(), confirmed);
  switch (result.kind) {
    case "wait":
      throw rateLimitRefusal("That was too many tries.", result.until);
    case "own":
      throw new Refusal("That code is for the library that you already use here. Enter it on the other platform.");
    case "taken":
      throw new Refusal(
        "Nothing was linked: a library has at most one Discord account, and one in each Slack workspace. Enter only a code that you got yourself, on the other platform.",
      );
    case "unconfirmed":
      return askToConfirm(code);
    case "no-chat":
    case "wrong":
      throw new Refusal([
        "That code is wrong, used or expired. Get a new one with ",
        { kind: "command", name: "feedkeep link" },
        " on the other platform.",
      ]);
    case "linked": {
      const saves = pluralize(await countSaves(store.db, result.personId), "save");
      const message = say(`✓ Linked. Your accounts now share one library, with ${saves} and all your tags.`);
      return { kind: confirmed ? "update" : "message", message };
    }
  }
}

function askToConfirm(code: string): Reply {
  const { blocks } = say(
    [{ kind: "strong", text: "Did you get this code yourself, on your account page in the web reader?" }],
    "Whoever is signed in there gets your library, and can read the feeds of every channel that you can see. It can't be undone. If someone sent you the code, press Cancel.",
  );
  const controls = row(
    {
      kind: "button",
      id: controlId(linkAction.name, normalizeCode(code)),
      label: "It is mine: link it",
      style: "danger",
    },
    { kind: "button", id: controlId(linkAction.name), label: "Cancel" },
  );
  return { kind: "message", message: { blocks: [...blocks, ...controls] } };
}
