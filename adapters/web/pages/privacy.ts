import { html } from "hono/html";
import { SIGN_IN_DAYS } from "../../../src/profile/sign-ins.ts";
import type { Site } from "../site.ts";
import { command, type Html } from "./fragments.ts";
import { standalonePage } from "./standalone.ts";

const EITHER = new Intl.ListFormat("en-GB", { type: "disjunction" });

/**
 * What this installation stores, as docs/privacy.md says at length. Operators give Meta this page's address and that of
 * `#deletion`, so neither may change.
 */
export function privacyPage(site: Site): Html {
  const { base, hasChat, sendsMail, providers } = site;
  const names = EITHER.format(providers.map(({ name }) => name));
  const list = (...items: (Html | string | false)[]): Html =>
    html`<ul>${items.filter(Boolean).map((item) => html`<li>${item}</li>`)}</ul>`;

  const stored = list(
    names &&
      `If you continue with ${names}: the id that it gives you, what it calls you, and when you added it. Feedkeep never sees your password, and keeps no token with which it could act for you there.`,
    "If whoever runs this Feedkeep gave you a sign-in link: the name that they chose for you.",
    hasChat &&
      "If you use it in chat: the ids of your account and of the servers where you asked for the reader or that you share with the bot, the feeds that you added to channels, the reactions that hold a save, and your name on what you shared or changed in a channel.",
    "The feeds that you follow, and their folders.",
    "Which entries you have read, roughly when you last opened the reader, and your choices for how the reader shows them.",
    "Your saves with their text and tags, and any public links to them. A removed save is kept for Undo, for up to two days.",
    sendsMail && "Your e-mail address, if you enter it yourself, and mail to you until it is sent.",
    `A hash of each sign-in link and of each signed-in browser's cookie. A sign-in lasts ${SIGN_IN_DAYS} days.`,
    `Counters against abuse, under your id or a hash of your e-mail or network address, for up to two days${hasChat ? ", or about two months after you remove a chat account" : ""}.`,
  );
  const seenBy = list(
    "Whoever runs this Feedkeep can read its database. Other people cannot see your library, your own feeds or what you have read.",
    "Anyone who has a public link that you made can read that one article, without your name or tags.",
    "The sites that you follow are fetched by this server. Your browser loads articles' pictures, and episodes that you play, from their publishers, who then see your network address.",
    names && `When you continue with ${names}, it learns that you signed in here, and nothing about your reading.`,
    sendsMail && "Mail to you passes through this installation's mail server.",
  );

  return standalonePage(
    site,
    "Privacy",
    html`<div class="privacy">
      <p>Feedkeep is an open-source feed reader. This one, at ${site.url}, is run by its own operator and stores its data in their database. Feedkeep has no advertising and no analytics, and keeps no log of your requests or searches, though a web server in front of it may.</p>
      <h2 id="stored">What is stored about you</h2>
      ${stored}
      <p>It is used only to sign you in and to give you your feeds and library. Unless a time is given, it stays until you remove or erase it. Cookies are set only to sign you in and to keep you signed in.</p>
      <h2 id="seen">Who can see it</h2>
      ${seenBy}
      <h2 id="deletion">How to delete your data</h2>
      <ol>
        <li><a href="${base}/">Sign in</a>, the same way as before.</li>
        <li>Open <a href="${base}/account#data">Account</a>. To keep a copy, press <strong>Download everything</strong>.</li>
        <li>Press <strong>Erase everything</strong>, and confirm.</li>
      </ol>
      <p>Your data is deleted at once${names && `, with all that was received from ${names}`}.${hasChat && html` In chat, ${command(site, "feedkeep forget")} does the same.`} Erasing does not reach the counters against abuse, messages that were already posted or mailed and the records of those posts, or the operator's backups.</p>
      ${names && html`<p>Removing this site in your settings at ${names} deletes nothing here, so erase first.</p>`}
      <p>If you can no longer sign in, ask whoever runs this Feedkeep.</p>
    </div>`,
  );
}
