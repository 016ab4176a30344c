import { inChannel, listFollows } from "../follows/follows.ts";
import { savesAsJson } from "../library/export.ts";
import { mailSettingsOf } from "../people/mail-settings.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import type { Db } from "../store/tables.ts";

/**
 * All that a person has stored, as the pieces of one JSON document, so that only one save is in memory at a time.
 * `version` and `saves` are those of `/feedkeep download`. No token, code or hash of one is included.
 */
export async function* exportPerson(db: Db, personId: number): AsyncGenerator<string> {
  const { email, weeklyAt } = await mailSettingsOf(db, personId);
  const follows = await listFollows(db, inChannel(ownChannel(personId)));
  const details = {
    version: 1,
    email,
    weeklyMail: weeklyAt !== null,
    accounts: await accountsOf(db, personId),
    follows: follows.map(({ name, feed }) => ({ title: name, url: feed.url, site: feed.site })),
  };
  yield `${JSON.stringify(details, null, 2).slice(0, -"\n}".length)},\n  "saves": [`;
  let separator = "\n";
  for await (const save of savesAsJson(db, personId)) {
    yield separator + save;
    separator = ",\n";
  }
  yield "\n]}\n";
}
