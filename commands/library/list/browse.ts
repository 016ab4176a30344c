import { findTag, listTags } from "../../../src/library/tags/lists.ts";
import { findPerson } from "../../../src/people/people.ts";
import { foldAccents } from "../../../src/text/tokenize.ts";
import { truncate } from "../../../src/text/truncate.ts";
import type { Action, ActionCall, Command, Feature } from "../../command.ts";
import { row } from "../message-parts.ts";
import { libraryMessage, showLibrary, tagLabel } from "./list.ts";
import { backButton, FIRST_PAGE, type ListView, MAX_SEARCH, parseView, searchOf, viewId } from "./view.ts";

export const readLater: Command = {
  name: "readlater",
  description: "Show or search your saves; only you see them",
  example: "deadlock tag:dotnet",
  options: [
    { name: "search", description: "Words from the title, feed, tags or text", kind: "text" },
    { name: "tag", description: "Only saves with this tag", kind: "text", suggests: true },
  ],
  async run({ caller, values }, { store }) {
    const personId = await findPerson(store.db, caller.account);
    const tag = values.tag ? await findTag(store.db, personId, values.tag, caller.account.platform) : undefined;
    const view = { page: 0, tag: tag?.key ?? "", search: searchOf(values.search) };
    if (values.tag && !tag) {
      const text = `None of your saves has the tag “${truncate(values.tag, 60)}”. Your library lists the tags that you use.`;
      return { kind: "message", message: { blocks: [{ kind: "text", text }, ...row(backButton(null))] } };
    }
    return { kind: "message", message: await libraryMessage(store, personId, view) };
  },
  async suggest(_, typed, caller, { store }) {
    const tags = await listTags(store.db, await findPerson(store.db, caller.account));
    const wanted = foldAccents(typed);
    return tags
      .filter(({ name }) => foldAccents(name).includes(wanted))
      .sort((a, b) => Number(foldAccents(b.name).startsWith(wanted)) - Number(foldAccents(a.name).startsWith(wanted)))
      .slice(0, 25)
      .map((tag) => ({ label: tagLabel(tag), value: tag.name }));
  },
};

export const home: Feature["home"] = async (caller, { store }) =>
  libraryMessage(store, await findPerson(store.db, caller.account), FIRST_PAGE);

/** The view in a control's id, or the first page of the tag that was chosen in its menu. */
export function chosenView({ args, choice }: ActionCall): ListView {
  return parseView(choice ? ["", "0", choice] : args) ?? FIRST_PAGE;
}

export const browseActions: Action[] = [
  {
    name: "library",
    run: async (call, { store }) =>
      showLibrary(store, await findPerson(store.db, call.caller.account), chosenView(call)),
  },
  {
    name: "search",
    opensForm: true,
    async run(call) {
      const view = chosenView(call);
      const label = "Words from the title, feed, tags or text";
      return {
        kind: "form",
        form: {
          id: viewId("searched", "", { ...view, search: "" }),
          title: "Search your saves",
          submit: "Search",
          fields: [{ kind: "text", name: "search", label, value: view.search, maxLength: MAX_SEARCH }],
        },
      };
    },
  },
  {
    name: "searched",
    async run(call, { store }) {
      const view = { ...chosenView(call), page: 0, search: searchOf(call.values.search) };
      return showLibrary(store, await findPerson(store.db, call.caller.account), view);
    },
  },
];
