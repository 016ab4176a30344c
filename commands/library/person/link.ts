import { countSaves } from "../../../src/library/search/find.ts";
import { registerPerson } from "../../../src/people/people.ts";
import { createLinkCode, redeemLinkCode } from "../../../src/profile/link.ts";
import { CODE_MINUTES } from "../../../src/profile/one-time-codes.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { answer, type Command, Refusal } from "../../command.ts";
import { rateLimitRefusal } from "../message-parts.ts";

export const linkCommand: Command = {
  name: "feedkeep link",
  description: "Use one library in both Discord and Slack",
  options: [{ name: "code", description: "The code that this command gave you on the other platform", kind: "text" }],
  async run({ caller, values }, { store }) {
    if (!values.code) {
      const personId = await registerPerson(store, caller.account, Date.now());
      const code = await createLinkCode(store, personId, Date.now());
      return answer(
        [
          `Within ${CODE_MINUTES.link} minutes, type this on the other platform:\n`,
          { kind: "command", name: "feedkeep link", args: `code:${code}` },
        ],
        "It works once. Keep it to yourself: whoever enters it shares your library, and your feeds in the web reader, for good.",
      );
    }
    const result = await redeemLinkCode(store, caller.account, values.code, Date.now());
    switch (result.kind) {
      case "wait":
        throw rateLimitRefusal("That was too many tries.", result.until);
      case "own":
        throw new Refusal("That code is for the library that you already use here. Enter it on the other platform.");
      case "taken":
        throw new Refusal(
          "Nothing was linked: a library has at most one Discord account, and one in each Slack workspace. Enter only a code that you got yourself, on the other platform.",
        );
      case "wrong":
        throw new Refusal([
          "That code is wrong, used or expired. Get a new one with ",
          { kind: "command", name: "feedkeep link" },
          " on the other platform.",
        ]);
      case "linked": {
        const saves = pluralize(await countSaves(store.db, result.personId), "save");
        return answer(`✓ Linked. Your accounts now share one library, with ${saves} and all your tags.`);
      }
    }
  },
};
