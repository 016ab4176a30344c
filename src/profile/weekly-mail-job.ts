import type { JobType } from "../jobs/jobs.ts";
import { countSaves, findSaves } from "../library/search/find.ts";
import { cancelMails, queueMail } from "../mail/queue.ts";
import { weeklyMail } from "../mail/templates.ts";
import { mailSettingsOf, scheduleWeeklyMail } from "../people/mail-settings.ts";
import { withPersonLock } from "../people/people.ts";
import type { Store } from "../store/store.ts";
import { DAY } from "../time.ts";
import { readerUrl } from "./sign-ins.ts";

const WEEK = 7 * DAY;
const LISTED = 20;
/** What these mails have in `mails.about`. */
const ABOUT = "weekly";

/** Turns the weekly mail on or off. The first comes a week later, and only to a verified address. */
export function setWeeklyMail(store: Store, personId: number, wanted: boolean, now: number): Promise<void> {
  return withPersonLock(store, personId, async (db) => {
    if (!wanted) {
      await scheduleWeeklyMail(db, personId, null);
      return cancelMails(db, personId, ABOUT);
    }
    const { email, weeklyAt } = await mailSettingsOf(db, personId);
    if (email && weeklyAt === null) await scheduleWeeklyMail(db, personId, now + WEEK);
  });
}

/** `slackPrefix` is what the operator has put before the names of Slack's commands. */
export function weeklyMailJob(store: Store, slackPrefix: string, publicUrl?: string): JobType {
  const accountUrl = publicUrl && readerUrl(publicUrl, "/account");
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
      await withPersonLock(store, personId, async (db) => {
        const { weeklyAt: dueAt } = await mailSettingsOf(db, personId);
        if (!dueAt || dueAt > now) return;
        // The same day and hour each week, however many weeks the bot was off.
        const weeklyAt = now + WEEK - ((now - dueAt) % WEEK);
        await scheduleWeeklyMail(db, personId, weeklyAt);
        if (unread === 0) return;
        await queueMail(
          db,
          personId,
          { kind: "written", ...weeklyMail(saves, unread, slackPrefix, accountUrl) },
          ABOUT,
          now,
        );
      });
    },
  };
}
