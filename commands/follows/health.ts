import type { Span } from "../../src/chat/message.ts";
import { cut } from "../../src/cut.ts";
import type { Follow } from "../../src/follows/follows.ts";

const ago = (at: number): Span => ({ kind: "time", at, style: "relative" });

/** How a follow is doing, in plain words. */
export function health({ paused, lastPostAt, feed, delivery }: Follow): Span[] {
  const error = cut(feed.error ?? "", 250);
  if (paused) return [`⏸️ Paused. ${error}`.trim()];
  if (delivery.state !== "open") {
    const state = delivery.state === "gone" ? "Suspended" : "Posting is paused";
    return [`⚠️ ${state}, and new entries wait. ${cut(delivery.reason ?? "", 250)}`];
  }
  const posted: Span[] = lastPostAt ? [" · last post ", ago(lastPostAt)] : [" · no post yet"];
  if (!feed.checkedAt) return ["Not checked yet"];
  if (!feed.failingSince) return ["Checked ", ago(feed.checkedAt), ...posted];
  return [`⚠️ ${error} First failed `, ago(feed.failingSince), " · checked ", ago(feed.checkedAt), ...posted];
}
