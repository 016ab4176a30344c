import { say } from "../../src/chat/message.ts";
import { exportedFollow, inChannel, listFollows } from "../../src/follows/follows.ts";
import { writeOpml } from "../../src/sources/import/write-opml.ts";
import { pluralize } from "../../src/text/plural.ts";
import { parsePageUrl, toPageUrl } from "../../src/text/url/page-url.ts";
import { hasSecret, redactUrlsIn } from "../../src/text/url/secrets.ts";
import { answer, type Command } from "../command.ts";
import { channelAsSubject, resolveManagedForum } from "./visibility.ts";

export const exportCommand: Command = {
  name: "feedkeep export",
  description: "Get this channel's feeds as an OPML file",
  permission: "manage",
  options: [{ name: "channel", kind: "channel", description: "Another channel or a forum" }],
  async run({ caller, channel: requested }, { store }) {
    const channel = await resolveManagedForum(store.db, caller, requested);
    const follows = await listFollows(store.db, inChannel(channel));
    const subject = channelAsSubject(caller, channel);
    if (follows.length === 0) return answer([subject, " follows no feeds, so there is nothing to export."]);
    const feeds = follows
      .map(exportedFollow)
      .map(({ url, site, title }) => ({ url: withoutSecrets(url), site, title }));
    const secret = follows.filter(({ feed }) => hasSecret(feed.url)).length;
    const caveat =
      secret > 0
        ? `I left the passwords and tokens out of ${pluralize(secret, "address", "addresses")}, so put those back before you import it. Whoever runs the bot can export everything with “feedkeep export”.`
        : "An export from chat leaves out passwords and tokens; these addresses have none.";
    return {
      kind: "message",
      message: say(
        [subject, ` follows ${pluralize(feeds.length, "feed")}. Any feed reader can import this file.`],
        caveat,
      ),
      file: { name: "feeds.opml", content: writeOpml("Feedkeep", feeds) },
    };
  },
};

function withoutSecrets(url: string): string {
  const page = parsePageUrl(url);
  return page ? toPageUrl({ ...page, address: redactUrlsIn(page.address) }) : redactUrlsIn(url);
}
