import type { Block } from "../../../src/chat/message.ts";
import { PREVIEW_SIZE, type PreviewedEntry, previewFilter } from "../../../src/follows/filter-preview.ts";
import { nextDigest } from "../../../src/options/digest/next.ts";
import type { Schedule } from "../../../src/options/digest/schedule.ts";
import { isFiltered } from "../../../src/options/filter/filter.ts";
import type { FollowOptions } from "../../../src/options/options.ts";
import type { Db } from "../../../src/store/tables.ts";
import { pluralize } from "../../../src/text/plural.ts";
import { truncate } from "../../../src/text/truncate.ts";

const EXAMPLES = 3;

/** What `changes` will do: what the filters make of the feed's present entries, and when the digest comes. */
export async function effectsOf(
  db: Db,
  feedId: number,
  options: FollowOptions,
  changes: FollowOptions,
): Promise<Block[]> {
  const filtering = isFiltered(options) && ["include", "exclude", "shorts"].some((key) => key in changes);
  const blocks: Block[] = [];
  if (filtering || changes.mentionFor) {
    const verdicts: PreviewedEntry[] = [];
    for await (const verdict of previewFilter(db, feedId, options)) verdicts.push(verdict);
    blocks.push(...trialReport(verdicts, filtering, Boolean(options.mentionFor)));
  }
  return changes.digest ? [...blocks, ...digestReport(changes.digest)] : blocks;
}

function trialReport(verdicts: PreviewedEntry[], filtering: boolean, pinging: boolean): Block[] {
  if (verdicts.length === 0) return [{ kind: "text", text: "The feed has no entries to try that on yet." }];
  const age = verdicts.length === PREVIEW_SIZE ? "newest" : "present";
  const all = `of the feed's ${pluralize(verdicts.length, `${age} entry`, `${age} entries`)}`;
  const [passed, pinged] = [verdicts.filter(({ passes }) => passes), verdicts.filter(({ pings }) => pings)];
  if (!filtering) return examples(`${pinged.length} ${all} would have pinged`, pinged);
  const pings = pinging ? `, and ${pinged.length} would have pinged` : "";
  const held = verdicts.find(({ passes }) => !passes);
  return [
    ...examples(`The filter lets through ${passed.length} ${all}${pings}`, passed),
    ...(held ? [{ kind: "note" as const, text: `Left out, for example: ${lineOf(held)}` }] : []),
  ];
}

function examples(sentence: string, verdicts: PreviewedEntry[]): Block[] {
  if (verdicts.length === 0) return [{ kind: "text", text: `${sentence}.` }];
  return [
    { kind: "text", text: sentence + (verdicts.length > EXAMPLES ? ", such as:" : ":") },
    { kind: "list", items: verdicts.slice(0, EXAMPLES).map(lineOf) },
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
