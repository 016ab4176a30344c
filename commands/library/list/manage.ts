import { type Block, say, type Text } from "../../../src/chat/message.ts";
import type { Core } from "../../../src/core.ts";
import { listTags, type Tag } from "../../../src/library/tags/lists.ts";
import { parseTags, tagKey } from "../../../src/library/tags/names.ts";
import { replaceTag } from "../../../src/library/tags/tags.ts";
import { findPerson } from "../../../src/people/people.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { type Action, type ActionCall, Refusal } from "../../command.ts";
import { row } from "../message-parts.ts";
import { DOWNLOADS } from "../person/download.ts";
import { chosenView } from "./browse.ts";
import { showLibrary, tagMenu } from "./list.ts";
import { backButton, button, FIRST_PAGE, type ListView, viewId } from "./view.ts";

async function chosenTag(call: ActionCall, { store }: Core): Promise<{ personId: number; tag: Tag; view: ListView }> {
  const view = chosenView(call);
  const personId = await findPerson(store.db, call.caller.account);
  const [tag] = await listTags(store.db, personId, view.tag);
  if (!tag) throw new Refusal("None of your saves has that tag any more.");
  return { personId, tag, view };
}

function tagSentence(before: string, { name }: Tag, after: string): Text {
  return [before, { kind: "code", text: name }, after];
}

export const manageActions: Action[] = [
  {
    name: "manage",
    async run(call, { store }) {
      const view = chosenView(call);
      const tags = await listTags(store.db, await findPerson(store.db, call.caller.account));
      const tag = tags.find(({ key }) => key === view.tag);
      const blocks: Block[] = [{ kind: "heading", text: "Manage your library" }];
      if (tag) {
        blocks.push(
          { kind: "text", text: tagSentence("The tag ", tag, ` is on ${pluralize(tag.count, "save")}.`) },
          ...row(button("Rename tag", "rename", "", view), button("Delete tag", "untag", "ask", view)),
        );
      }
      blocks.push(
        ...row(tagMenu("manage", tags, view, "Rename or delete a tag…")),
        ...DOWNLOADS,
        ...row(backButton(view)),
      );
      return { kind: "update", message: { blocks } };
    },
  },
  {
    name: "rename",
    opensForm: true,
    async run(call, core) {
      const { tag, view } = await chosenTag(call, core);
      const hint = "If you already have a tag of that name, the two become one.";
      return {
        kind: "form",
        form: {
          id: viewId("renamed", "", view),
          title: "Rename tag",
          submit: "Rename",
          fields: [{ kind: "text", name: "name", label: "New name", hint, value: tag.name, required: true }],
        },
      };
    },
  },
  {
    name: "renamed",
    async run(call, core) {
      const { personId, tag } = await chosenTag(call, core);
      const { tags, problem } = parseTags(call.values.name ?? "");
      const [name] = tags;
      if (problem || !name || tags.length > 1) {
        throw new Refusal(`The tag keeps its name. ${problem ?? "Give it one name, without commas."}`);
      }
      await replaceTag(core.store, personId, tag.key, name);
      const text = tagSentence("Renamed ", tag, ` to “${name}”.`);
      return showLibrary(core.store, personId, { ...FIRST_PAGE, tag: tagKey(name) }, { text });
    },
  },
  {
    name: "untag",
    async run(call, core) {
      const { personId, tag, view } = await chosenTag(call, core);
      if (call.args[0] === "yes") {
        await replaceTag(core.store, personId, tag.key, null);
        return showLibrary(core.store, personId, FIRST_PAGE, { text: tagSentence("Deleted the tag ", tag, ".") });
      }
      const { blocks } = say(
        tagSentence("Take the tag ", tag, ` off ${pluralize(tag.count, "save")}? No save is removed.`),
      );
      const yes = { kind: "button", id: viewId("untag", "yes", view), label: "Delete tag", style: "danger" } as const;
      return { kind: "update", message: { blocks: [...blocks, ...row(yes, button("Cancel", "manage", "", view))] } };
    },
  },
];
