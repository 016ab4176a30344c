import type { Db } from "../store/tables.ts";
import { redactUrl } from "../text/url/secrets.ts";

interface NamedEntry {
  title: string | null;
  link: string | null;
}

export interface FeedReadState {
  feed: { title: string | null; url: string };
  /** This entry and those that arrived before it are read, and later ones unread, apart from `exceptions`. */
  readThrough: NamedEntry | null;
  exceptions: (NamedEntry & { read: boolean })[];
}

/** A person's read state, feed by feed. Addresses lose their secrets, since a feed may be a channel's and not theirs. */
export async function* exportReadState(db: Db, personId: number): AsyncGenerator<FeedReadState> {
  const named = ({ title, link }: NamedEntry): NamedEntry => ({ title, link: link && redactUrl(link) });
  const watermarks = await db
    .selectFrom("watermarks")
    .innerJoin("feeds", "feeds.id", "watermarks.feedId")
    .select(["feedId", "readThrough", "title", "url"])
    .where("personId", "=", personId)
    .orderBy("feedId")
    .execute();
  for (const { feedId, readThrough, title, url } of watermarks) {
    const last = await db
      .selectFrom("entries")
      .select(["title", "link"])
      .where("feedId", "=", feedId)
      .where("id", "<=", readThrough ?? 0)
      .orderBy("id", "desc")
      .limit(1)
      .executeTakeFirst();
    const marks = await db
      .selectFrom("marks")
      .innerJoin("entries", "entries.id", "marks.entryId")
      .select(["title", "link", "read"])
      .where("personId", "=", personId)
      .where("marks.feedId", "=", feedId)
      .orderBy("entryId")
      .execute();
    yield {
      feed: { title, url: redactUrl(url) },
      readThrough: last ? named(last) : null,
      exceptions: marks.map((mark) => ({ ...named(mark), read: mark.read === 1 })),
    };
  }
}
