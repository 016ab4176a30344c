import type { Block } from "../../../src/chat/message.ts";
import {
  PREVIEW_SIZE,
  type Preview,
  type PreviewedEntry,
  previewFilter,
} from "../../../src/follows/filtering/filter-preview.ts";
import { nextDigest } from "../../../src/options/digest/next.ts";
import type { Schedule } from "../../../src/options/digest/schedule.ts";
import { isFiltered } from "../../../src/options/filter/rules.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import type { Db } from "../../../src/store/tables.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { truncate } from "../../../src/text/truncate.ts";

const EXAMPLES = 3;
const TIMED_OUT =
  "There was no time to try every entry. A slow filter delays this channel's posts; plain words are quickest.";

/** Previews `changes`: which of the feed's current entries would be posted or would ping, and when the next digest is due. */
export async function previewChanges(
  db: Db,
  feedId: number,
  options: FollowOptions,
  changes: FollowOptions,
): Promise<Block[]> {
  const filtering = isFiltered(options) && ["include", "exclude", "shorts"].some((key) => key in changes);
  const blocks: Block[] = [];
  if (filtering || changes.mentionFor) {
    const preview = await previewFilter(db, feedId, options);
    blocks.push(...filterReport(preview, filtering, Boolean(options.mentionFor)));
    if (preview.timedOut) blocks.push({ kind: "note", text: TIMED_OUT });
  }
  return changes.digest ? [...blocks, ...digestReport(changes.digest)] : blocks;
}

function filterReport({ entries, timedOut }: Preview, filtering: boolean, pinging: boolean): Block[] {
  if (entries.length === 0 && timedOut) return [];
  if (entries.length === 0) return [{ kind: "text", text: "The feed has no entries to try that on yet." }];
  const age = timedOut || entries.length === PREVIEW_SIZE ? "newest" : "present";
  const all = `of the feed's ${pluralize(entries.length, `${age} entry`, `${age} entries`)}`;
  const [passed, pinged] = [entries.filter(({ passes }) => passes), entries.filter(({ pings }) => pings)];
  if (!filtering) return examples(`${pinged.length} ${all} would have pinged`, pinged);
  const pings = pinging ? `, and ${pinged.length} would have pinged` : "";
  const excluded = entries.find(({ passes }) => !passes);
  return [
    ...examples(`The filter lets through ${passed.length} ${all}${pings}`, passed),
    ...(excluded ? [{ kind: "note" as const, text: `Left out, for example: ${lineOf(excluded)}` }] : []),
  ];
}

function examples(sentence: string, entries: PreviewedEntry[]): Block[] {
  if (entries.length === 0) return [{ kind: "text", text: `${sentence}.` }];
  return [
    { kind: "text", text: sentence + (entries.length > EXAMPLES ? ", such as:" : ":") },
    { kind: "list", items: entries.slice(0, EXAMPLES).map(lineOf) },
  ];
}

function lineOf({ headline }: PreviewedEntry): string {
  return truncate(headline.replace(/\s+/g, " "), 100);
}

function digestReport(schedule: Schedule): Block[] {
  const at = nextDigest(schedule, Date.now());
  const next: Block = {
    kind: "text",
    text: ["The next digest is due ", { kind: "time", at, style: "full" }, ", if anything is new by then."],
  };
  if (schedule.zone !== "UTC" || schedule.every === "hourly") return [next];
  const example = { kind: "code", text: `${schedule.every} 09:00 America/New_York` } as const;
  return [next, { kind: "note", text: ["For a time zone other than UTC, add its name: ", example] }];
}
