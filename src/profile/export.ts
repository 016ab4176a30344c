import { setImmediate } from "node:timers/promises";
import { exportedFollow, inChannel, listFollows } from "../follows/follows.ts";
import { exportWholeSaves } from "../library/export.ts";
import { mailSettingsOf } from "../people/mail-settings.ts";
import { accountsOf, ownChannel } from "../people/people.ts";
import type { Db } from "../store/tables.ts";
import { exportReadState } from "../unread/export.ts";
import { providerAccountsOf } from "./providers/provider-accounts.ts";

/**
 * What a person has stored, as the pieces of one JSON document, so that only one save is in memory at a time.
 * `version` and `saves` are those of `/feedkeep download`. No sign-in token or code is included.
 */
export async function* exportPerson(db: Db, personId: number): AsyncGenerator<string> {
  const { email, weeklyAt } = await mailSettingsOf(db, personId);
  const follows = await listFollows(db, inChannel(ownChannel(personId)));
  const reader = await db.selectFrom("readers").selectAll().where("personId", "=", personId).executeTakeFirst();
  const details = {
    email,
    accounts: await accountsOf(db, personId),
    providerAccounts: (await providerAccountsOf(db, personId)).map(({ createdAt, ...providerAccount }) => ({
      ...providerAccount,
      added: new Date(createdAt).toISOString(),
    })),
    preferences: {
      weeklyMail: weeklyAt !== null,
      markAsReadByHand: reader?.marksByHand === 1,
      headlines: reader?.headlines === 1,
    },
    follows: follows.map(exportedFollow),
  };
  yield '{"version": 1';
  for (const [key, value] of Object.entries(details)) yield `,\n"${key}": ${JSON.stringify(value, null, 2)}`;
  yield* arrayMember("readState", exportReadState(db, personId));
  yield* arrayMember("saves", exportWholeSaves(db, personId));
  yield "}\n";
}

async function* arrayMember(key: string, items: AsyncIterable<object>): AsyncGenerator<string> {
  yield `,\n"${key}": [`;
  let separator = "\n";
  for await (const item of items) {
    yield separator + JSON.stringify(item, null, 2);
    separator = ",\n";
    // SQLite's driver is synchronous, so a client that reads fast would otherwise hold the event loop.
    await setImmediate();
  }
  yield "\n]";
}
