import { html } from "hono/html";
import type { ImportResult } from "../../../../src/follows/import.ts";
import { MAX_IMPORT_MB } from "../../../../src/sources/import/upload.ts";
import { formatCount, pluralize } from "../../../../src/text/plural.ts";
import { UPLOAD_PATH } from "../../body.ts";
import type { Site } from "../../site.ts";
import { type Html, noticeElement } from "../fragments.ts";

/** A longer list of what was skipped for one reason starts folded. */
const SKIPPED_UNFOLDED = 10;

export function opmlSection({ base }: Site, hasFeeds: boolean): Html {
  return html`<h2>${hasFeeds ? "Import and export" : "Bring your feeds from another reader"}</h2>
    <form class="ask" method="post" action="${base}${UPLOAD_PATH}" enctype="multipart/form-data">
      <label for="file">An OPML file, which any feed reader exports, a CSV file or a list of addresses, up to ${MAX_IMPORT_MB} MB. Folders are kept.</label>
      <input id="file" name="file" type="file" required>
      <button>Import</button>
    </form>
    ${hasFeeds && html`<p class="aside"><a href="${base}/following/export" download>Export your feeds as OPML</a>, with their folders and any passwords in their addresses.</p>`}`;
}

export function importReport({ added, present, skipped }: ImportResult): Html {
  const byReason = new Map<string, string[]>();
  for (const { what, why } of skipped) {
    const names = byReason.get(why);
    if (names) names.push(what);
    else byReason.set(why, [what]);
  }
  const counts = [
    `Imported ${pluralize(added, "feed")}`,
    present > 0 && `${formatCount(present)} already followed`,
    skipped.length > 0 && `${formatCount(skipped.length)} skipped`,
  ];
  const next = added > 0 ? " Articles appear over the next minutes, and a feed that fails to load is marked." : "";
  const reasons = [...byReason].map(
    ([why, names]) => html`<details class="skipped"${names.length <= SKIPPED_UNFOLDED && " open"}>
      <summary>${formatCount(names.length)} skipped: ${why}</summary>
      <ul>${names.map((name) => html`<li><bdi>${name}</bdi></li>`)}</ul>
    </details>`,
  );
  return html`${noticeElement({ text: `${counts.filter(Boolean).join("; ")}.${next}` })}${reasons}`;
}
