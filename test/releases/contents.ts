// What a full frozen database must hold, so that no check passes for lack of rows.
import { type Frozen, isSince } from "./frozen.ts";
import { sql, tablesOf } from "./sql.ts";

/** The part of each key of `waits` before its first colon. */
export const WAITS =
  "code code-to download fetch hint host link mail pace prune removed session share shared sign-in-from sign-in-to".split(
    " ",
  );

/**
 * By the release that brought them, the values that each `table.column` must have. `keys` are those of its JSON, and
 * `kinds` the `kind` in its JSON. Where no value is named, any will do.
 */
const REQUIRED: Record<string, Record<string, string>> = {
  "0.1.0": {
    "posts.state": "queued sending sent failed",
    "posts.kind where state = 'queued'": "auto sample test share notice",
    "posts.list": "rollup digest",
    "chores.kind": "edit thread publish",
    "codes.kind": "email link",
    "signIns.kind": "link browser",
    "prefixes of waits.key": WAITS.join(" "),
    "kinds of mails.letter": "written article",
    "kinds of pages.page": "page failed unreadable",
    "keys of memos.json": "waiting choices digest",
    "keys of follows.options":
      "name include exclude shorts mentions mentionFor style text buttons digest thread publish",
  },
  "0.2.0": {
    "posts.kind where state = 'queued'": "update",
    "kinds of memos.json": "unfollow remove-folder",
    "keys of follows.options": "template image color updates sender every",
    "keys of memos.json": "snapshots followIds typed replaces",
    "keys of channels.defaults": "exclude",
    "keys of feeds.pageState": "selector others",
    "entries.categories": "",
    "entries.textChanges": "",
    "entries.pictures": "",
    "entries.pagePictures": "",
    "follows.folders": "",
    "icons.base64": "",
    "posts.lead": "",
    "posts.outgoing": "",
    "readers.undo": "",
    "saves.removedTags": "",
    "saves.secrets": "",
    "saves.videoUrl": "",
    "spares.doubt": "",
    "subscriptions.awaited": "",
  },
};

const PARTS: Record<string, (value: string) => string[]> = {
  values: (value) => [value],
  prefixes: (value) => value.split(":", 1),
  kinds: (json) => [JSON.parse(json).kind],
  keys: (json) => Object.keys(JSON.parse(json)),
};

/** Each empty table, missing kind of row and action without a kept control. Call it before a bot has opened the database. */
export async function missingContents(url: string, version: string, { seats, names }: Frozen): Promise<string[]> {
  const values = async (query: string) => (await sql(url, query)).map((row) => String(Object.values(row)[0]));
  const missing: string[] = [];
  const need = (what: string, wanted: string[], found: string[]) =>
    missing.push(...wanted.filter((one) => !found.includes(one)).map((one) => `${what}: ${one}`));

  for (const table of await tablesOf(url))
    need(table, ["a row"], await values(`select 'a row' from "${table}" limit 1`));

  const required = Object.entries(REQUIRED).flatMap(([since, all]) =>
    isSince(version, since) ? Object.entries(all) : [],
  );
  for (const [what, wanted] of required) {
    const [, part = "values", table, column, where = "true"] = /^(?:(\w+) of )?(\w+)\.(\w+)(?: where (.*))?$/.exec(
      what,
    )!;
    const found = await values(`select "${column}" from "${table}" where "${column}" is not null and ${where}`);
    if (wanted) need(what, wanted.split(" "), found.flatMap(PARTS[part]!));
    else if (found.length === 0) missing.push(`${what}: a value`);
  }

  const actors = Object.values(seats).flatMap((ofPlatform) => Object.entries(ofPlatform));
  need(
    "an unconfirmed send in the channel",
    actors.flatMap(([name, { channel }]) => (/^(?:landed|lost) /.test(name) ? channel.id : [])),
    await values(`select ref from channels join posts on "channelId" = channels.id where posts.state = 'sending'`),
  );
  const ids = actors.flatMap(([, { controls, forms }]) => [
    ...Object.values(controls).map(({ id }) => id),
    ...Object.values(forms).map((raw) => raw.custom_id ?? raw.callback_id),
  ]);
  need(
    "a kept button or form",
    names.filter((name) => name.startsWith("action ")),
    ids.map((id) => `action ${id.split(":")[0]}`),
  );
  return missing;
}
