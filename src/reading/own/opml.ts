import { accountKey } from "../../chat/refs.ts";
import type { Core } from "../../core.ts";
import { exportedFollow } from "../../follows/follows.ts";
import { type ImportResult, importFeeds } from "../../follows/import.ts";
import { consumeFetchLimit } from "../../follows/limits/quota.ts";
import { ownChannel } from "../../people/people.ts";
import { readUpload } from "../../sources/import/upload.ts";
import { writeOpml } from "../../sources/import/write-opml.ts";
import type { Db } from "../../store/tables.ts";
import { MAX_FOLDERS_PER_FEED } from "../../text/folder-name.ts";
import { redactUrl } from "../../text/url/secrets.ts";
import type { ReaderAccess } from "../access.ts";
import { listOwnFollows, MEMBERSHIP_UNKNOWN, type Refused } from "./follows.ts";

/** Follows the feeds of a file without fetching them. `readFile` is called only if the person may import now. */
export async function importForSelf(
  { store, settings }: Pick<Core, "store" | "settings">,
  { personId, account, admitted }: ReaderAccess,
  readFile: () => Promise<Uint8Array | Refused>,
): Promise<({ kind: "imported" } & ImportResult) | Refused> {
  const reason = admitted
    ? await consumeFetchLimit(store, account, settings.MAX_FETCHES_PER_MINUTE)
    : MEMBERSHIP_UNKNOWN;
  if (reason) return { kind: "refused", reason };
  const file = await readFile();
  if ("reason" in file) return file;
  const list = await readUpload(file, accountKey(account), { withFolders: true });
  if ("error" in list) return { kind: "refused", reason: list.error };

  const own = ownChannel(personId);
  const result = await importFeeds(store, {
    channel: own,
    options: {},
    feeds: list.feeds,
    by: { account: own, limits: settings },
    spreadMs: settings.POLL_INTERVAL,
  });
  const surplusFolders = list.feeds.flatMap(({ url, title, folders = [] }) => {
    const why = `a feed can be in ${MAX_FOLDERS_PER_FEED} folders, so its further ones were left out`;
    return folders.length > MAX_FOLDERS_PER_FEED ? [{ what: `Some folders of ${title ?? redactUrl(url)}`, why }] : [];
  });
  return { kind: "imported", ...result, skipped: [...result.skipped, ...list.skipped, ...surplusFolders] };
}

/** A person's own feeds and folders as OPML. Only they get it, so it keeps the passwords and tokens in addresses. */
export async function exportForSelf(db: Db, personId: number): Promise<string> {
  const follows = await listOwnFollows(db, personId);
  return writeOpml("Feedkeep", follows.map(exportedFollow));
}
