import { articleOfLink } from "../../../src/articles/article.ts";
import type { Block } from "../../../src/chat/message.ts";
import { MAX_URL } from "../../../src/chat/size.ts";

import { saveArticles } from "../../../src/library/saves.ts";
import { registerPerson } from "../../../src/people/people.ts";
import { postsOfMessage } from "../../../src/posts/sent/messages.ts";

import { canonicalLink, resolveLink } from "../../../src/text/url/links.ts";
import { Refusal, type Shortcut } from "../../command.ts";
import { backButton } from "../list/view.ts";
import { row, titleSpan } from "../message-parts.ts";
import { entryMenu } from "./reactions.ts";
import { saveAndConfirm } from "./save.ts";
import { findTarget } from "./target.ts";

const MAX_LINKS = 5;

export const saveForLater: Shortcut = {
  id: "save-link",
  label: "Save for later",
  description: "Keep the link in this message in your library",
  async run({ caller, messageId, links }, { store, settings }) {
    const posts = await postsOfMessage(store.db, caller.channel, messageId);
    if (posts.length > 1) return { kind: "message", message: await entryMenu(store.db, caller.account, posts) };
    if (posts[0]) {
      const { article } = await findTarget(store.db, caller, String(posts[0].postId));
      return { kind: "message", message: await saveAndConfirm({ store, settings }, caller, article, "choice") };
    }

    const usable = links.map((link) => resolveLink(link, null) ?? "").filter((link) => link && link.length <= MAX_URL);
    const distinct = [...new Map(usable.map((link) => [canonicalLink(link), link])).values()];
    const articles = distinct.slice(0, MAX_LINKS).map(articleOfLink);
    if (!articles[0])
      throw new Refusal("That message has no web link to save. Choose one with an http or https address.");
    if (!articles[1])
      return { kind: "message", message: await saveAndConfirm({ store, settings }, caller, articles[0], "link") };

    const personId = await registerPerson(store, caller.account, Date.now());
    await saveArticles({ store, settings }, personId, articles, "link", Date.now());
    const which = distinct.length > MAX_LINKS ? `the first ${MAX_LINKS} of its ${distinct.length}` : articles.length;
    const blocks: Block[] = [
      { kind: "text", text: `🔖 Saved ${which} links:` },
      { kind: "list", items: articles.map((article) => [titleSpan(article, 600)]) },
      ...row(backButton(null)),
    ];
    return { kind: "message", message: { blocks } };
  },
};
