import type { JobType } from "../jobs/jobs.ts";
import { countSaves, findSaves } from "../library/search/find.ts";
import { queueMail } from "../mail/queue.ts";
import { weeklyMail } from "../mail/templates.ts";
import { changeLibrary, type Library } from "../people/people.ts";
import type { Store } from "../store/store.ts";
import { DAY } from "../time.ts";

const WEEK = 7 * DAY;
const LISTED = 20;
const ABOUT = "weekly";

/** The first comes a week after it is turned on. It takes a verified address. */
export async function setWeeklyMail({ db, personId }: Library, wanted: boolean, now: number): Promise<void> {
  await db
    .updateTable("people")
    .set({ weeklyAt: wanted ? now + WEEK : null })
    .where("id", "=", personId)
    .where("email", "is not", null)
    .where("weeklyAt", wanted ? "is" : "is not", null)
    .execute();
  if (!wanted) await db.deleteFrom("mails").where("personId", "=", personId).where("about", "=", ABOUT).execute();
}

/** `slackPrefix` is what the operator has put before the names of Slack's commands. */
export function weeklyMailJob(store: Store, slackPrefix: string): JobType {
  return {
    name: "weekly-mail",
    concurrency: 1,
    async due(now) {
      const people = await store.db.selectFrom("people").select("id").where("weeklyAt", "<=", now).limit(100).execute();
      return people.map(({ id }) => String(id));
    },
    async run(key) {
      const [personId, now] = [Number(key), Date.now()];
      const unread = await countSaves(store.db, personId, "unread");
      const { saves } = await findSaves(store, personId, { offset: 0, limit: Math.min(unread, LISTED) });
      await changeLibrary(store, personId, async ({ db }) => {
        const person = await db.selectFrom("people").select("weeklyAt").where("id", "=", personId).executeTakeFirst();
        if (!person?.weeklyAt || person.weeklyAt > now) return;
        // The same day and hour each week, however many weeks the bot was off.
        const weeklyAt = now + WEEK - ((now - person.weeklyAt) % WEEK);
        await db.updateTable("people").set({ weeklyAt }).where("id", "=", personId).execute();
        if (unread === 0) return;
        await queueMail(db, personId, { kind: "written", ...weeklyMail(saves, unread, slackPrefix) }, ABOUT, now);
      });
    },
  };
}
