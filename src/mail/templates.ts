import type { Article, ArticleMeta } from "../articles/article.ts";
import { mailBodies } from "../articles/formats.ts";
import { escapeMarkup, oneLine } from "../text/characters.ts";
import { pluralize } from "../text/plural.ts";
import { titleOf } from "../text/title.ts";
import { truncate } from "../text/truncate.ts";

export interface MailContent {
  subject: string;
  text: string;
  html: string;
}

const STYLE = `body{max-width:40em;margin:0 auto;padding:1em;font:17px/1.55 Georgia,serif}h1,h2,h3{line-height:1.25}
img{max-width:100%;height:auto}pre{overflow-x:auto;padding:.8em;background:#8881;font-size:14px}
blockquote{margin-left:0;padding-left:1em;border-left:3px solid #8886}.small{font:14px/1.4 sans-serif;color:#767676}`;

/** `html` is safe already; `subject` and `footer` are plain text. */
function withLayout(subject: string, text: string, html: string, footer: string): MailContent {
  return {
    subject: truncate(oneLine(subject), 200),
    text: `${text}\n\n-- \n${footer}\n`,
    html:
      `<!doctype html><html><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">` +
      `<style>${STYLE}</style></head><body dir="auto">${html}<hr><p class="small">${escapeMarkup(footer)}</p></body></html>`,
  };
}

/** Holds no text from the person who asked for it, since the address may be a stranger's. */
export function codeMail(code: string, validMinutes: number): MailContent {
  const instruction = `Enter it where you asked for it, within ${validMinutes} minutes.`;
  return withLayout(
    "Your Feedkeep code",
    `Your code is ${code}\n\n${instruction}`,
    `<p>Your code is</p><h1>${code}</h1><p>${instruction}</p>`,
    "If you did not ask for it, ignore this mail. Without the code, no articles are sent to this address.",
  );
}

export async function articleMail(article: Article, requester: string): Promise<MailContent> {
  const body = await mailBodies(article, requester);
  const title = truncate(titleOf(article), 300);
  const audio = article.audioUrl;
  const head = [title, byline(article), article.link, audio && `Listen: ${audio}`].filter(Boolean).join("\n");
  const listen = audio ? `<p><a href="${escapeMarkup(audio)}">Listen</a></p>` : "";
  return withLayout(
    title,
    [head, body.text].filter(Boolean).join("\n\n"),
    `<h1>${linkedTitle(article)}</h1><p class="small">${escapeMarkup(byline(article))}</p>${listen}${body.html}`,
    "You asked Feedkeep to mail you this article.",
  );
}

export function weeklyMail(
  saves: readonly ArticleMeta[],
  unread: number,
  slackPrefix: string,
  accountUrl?: string,
): MailContent {
  const count = pluralize(unread, "unread save");
  const opening = `You have ${count}.${unread > saves.length ? ` These are the newest ${saves.length}.` : ""}`;
  const texts = saves.map((save) => [titleOf(save), byline(save), save.link].filter(Boolean).join("\n"));
  const items = saves.map(
    (save) =>
      `<h3>${linkedTitle(save)}</h3>${save.title && save.summary ? `<p>${escapeMarkup(save.summary)}</p>` : ""}` +
      `<p class="small">${escapeMarkup(byline(save))}</p>`,
  );
  const inSlack = slackPrefix && ` (in Slack, /${slackPrefix}feedkeep email)`;
  const where = accountUrl ? `open ${accountUrl}` : `type /feedkeep email${inSlack} in your chat`;
  return withLayout(
    `${count} in Feedkeep`,
    [opening, ...texts].join("\n\n"),
    `<p>${opening}</p>${items.join("")}`,
    `To stop this mail, ${where} and press “Stop weekly mail”.`,
  );
}

function linkedTitle(meta: ArticleMeta): string {
  const title = escapeMarkup(truncate(titleOf(meta), 300));
  return meta.link ? `<a href="${escapeMarkup(meta.link)}">${title}</a>` : title;
}

function byline({ source, author, published }: ArticleMeta): string {
  const day = published && new Date(published).toLocaleDateString("en-GB", { dateStyle: "long", timeZone: "UTC" });
  return [source, author, day].filter(Boolean).join(" · ");
}
