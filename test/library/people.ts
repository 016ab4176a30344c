import { afterAll } from "vitest";
import { type Article, articleOfLink } from "../../src/articles/article.ts";
import type { Account } from "../../src/chat/refs.ts";
import { changeLibrary, type Library } from "../../src/library/library.ts";
import { saveArticle } from "../../src/library/saves.ts";
import { findSaves } from "../../src/library/search/find.ts";
import { indexJob } from "../../src/library/search/index-job.ts";
import { tagKey } from "../../src/library/tags/names.ts";
import { setTags } from "../../src/library/tags/tags.ts";
import type { Mail } from "../../src/mail/mailer.ts";
import { sendMailJob } from "../../src/mail/send-job.ts";
import { ensurePerson, findPerson } from "../../src/people/people.ts";
import { weeklyMailJob } from "../../src/profile/weekly-mail-job.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { silentLog } from "../log.ts";
import type { Engine } from "../postgres/databases.ts";
import { memoryStore } from "../store/memory.ts";

export const NOW = Date.now();
export const LIMITS = readSettings({});

/** A store for one test file, with people to act as and the jobs of the library and mail. */
export async function useLibraries(engine?: Engine) {
  const store = await memoryStore(engine);
  afterAll(() => store.close());

  const mailed: Mail[] = [];
  const mailer = {
    async send(mail: Mail) {
      mailed.push(mail);
      return { kind: "sent" } as const;
    },
  };
  const context = { store, log: silentLog, settings: readSettings({}) } as any;
  const works = [indexJob(store), weeklyMailJob(store, ""), sendMailJob(context, mailer)];
  /** Runs each job twice at once, as two processes might. */
  async function work(name: string) {
    const { due, run } = works.find((one) => one.name === name)!;
    const keys = await due(Date.now());
    await Promise.all([...keys, ...keys].map((key) => run(key, new AbortController().signal)));
  }

  let serial = 0;
  const nextSerial = () => ++serial;
  const article = (title: string, fields: Partial<Article> = {}): Article => ({
    ...articleOfLink(`https://example.com/${++serial}`),
    source: "Journal",
    title,
    ...fields,
  });

  async function someone(platform: Account["platform"] = "discord") {
    const account = { platform, server: "", id: `u${++serial}` };
    const id = await store.write((db) => ensurePerson(db, account, NOW));
    const change = async <T>(how: (library: Library) => Promise<T>) =>
      changeLibrary(store, await findPerson(store.db, account), how);
    const find = async (search = "", tag = "") =>
      findSaves(store, await findPerson(store.db, account), { search, tag: tag && tagKey(tag), offset: 0, limit: 100 });
    return {
      account,
      id,
      change,
      find,
      titles: async (search = "", tag = "") => (await find(search, tag)).saves.map(({ title }) => title),
      save: (what: Article | string, ...tags: string[]) =>
        change(async (library) => {
          const saved = await saveArticle(
            library,
            typeof what === "string" ? article(what) : what,
            "choice",
            LIMITS,
            NOW,
          );
          if (tags.length > 0) await setTags(library, saved.id, tags);
          return saved.id;
        }),
      verify: (email: string) =>
        change(({ db }) => db.updateTable("people").set({ email }).where("id", "=", id).execute()),
    };
  }

  return { store, mailed, work, article, someone, nextSerial };
}
