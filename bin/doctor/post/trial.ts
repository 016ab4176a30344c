import type { Directory } from "../../../src/chat/directory.ts";
import type { Platform, SendFailure, StoredMessage, UnconfirmedSend } from "../../../src/chat/platform.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { SECOND, sleep } from "../../../src/time.ts";
import { renderSample, SAMPLES, type Sample, type Version } from "./samples.ts";

export type Step = "send" | "read" | "find" | "edit" | "delete";

/** What happened to one sample. */
export interface Trial {
  sample: Sample;
  first: Version;
  edited: Version;
  /** Each step that was tried, with why it failed, or null. */
  steps: Map<Step, string | null>;
  /** Why it is not tried. */
  skipped?: string;
  messageId?: string;
  /** Set once the message may be in the channel. */
  send?: UnconfirmedSend;
  beforeEdit?: StoredMessage;
  afterEdit?: StoredMessage;
}

export interface TrialContext {
  platform: Pick<Required<Platform>, "sender" | "readBack">;
  directory: Directory;
  channel: ChannelRef;
  /** Skips all remaining steps but the deleting. */
  signal: AbortSignal;
  /** The gap between two sends. */
  gapMs: number;
  /** How long the platform is given to add previews and to update its history. */
  settleMs: number;
  progress(text: string): void;
}

/** How long the deleting may wait for rate limits. */
const CLEAN_UP_MS = 15 * SECOND;

/** Takes every sample through every step, and deletes what was sent whatever happens. */
export async function runTrials(context: TrialContext): Promise<Trial[]> {
  const { channel, signal, settleMs, progress } = context;
  const trials = SAMPLES.map((sample): Trial => ({ sample, ...renderSample(sample, channel), steps: new Map() }));
  async function forEachSent(
    label: string,
    step: (context: TrialContext, trial: Trial, id: string) => Promise<void>,
  ): Promise<void> {
    progress(label);
    for (const trial of trials) if (trial.messageId && !signal.aborted) await step(context, trial, trial.messageId);
  }
  try {
    progress("Sending…");
    for (const trial of trials) if (signal.aborted || !(await send(context, trial))) break;
    if (!trials.some(({ send }) => send)) return trials;
    await sleep(settleMs, signal);
    await forEachSent("Reading back…", read);
    await forEachSent("Searching…", find);
    await forEachSent("Editing…", edit);
    if (trials.some(({ beforeEdit }) => beforeEdit)) await sleep(settleMs, signal);
    await forEachSent("Reading the edits back…", readEdit);
    return trials;
  } finally {
    progress("Deleting…");
    const cleanUp = { ...context, signal: AbortSignal.timeout(CLEAN_UP_MS) };
    await Promise.all(trials.map((trial) => remove(cleanUp, trial)));
  }
}

/** Returns whether other samples are worth sending. */
async function send({ platform, directory, channel, signal, gapMs }: TrialContext, trial: Trial): Promise<boolean> {
  const { outgoing } = trial.first;
  const problem = outgoing.sender && (await directory.checkCustomSender(channel, outgoing.sender).catch(() => null));
  if (problem) {
    trial.skipped = problem;
    return true;
  }
  const since = Date.now();
  const result = await waitOutRateLimits(() => platform.sender.send(channel, outgoing), signal);
  trial.steps.set("send", result.kind === "sent" ? null : reasonOf(result));
  if (result.kind === "sent") trial.messageId = result.messageId;
  if (result.kind === "sent" || result.kind === "unknown") trial.send = { outgoing, since, after: null };
  else if (result.kind !== "refused") return false;
  await sleep(since + gapMs - Date.now(), signal);
  return true;
}

async function read(context: TrialContext, trial: Trial, id: string): Promise<void> {
  trial.beforeEdit = await compare(context, trial, id, "read", trial.first);
}

async function readEdit(context: TrialContext, trial: Trial, id: string): Promise<void> {
  if (!trial.beforeEdit || trial.steps.get("edit") !== null) return;
  trial.afterEdit = await compare(context, trial, id, "edit", trial.edited);
}

/** Reads a message back, and records under `step` whether it is the given version. */
async function compare(
  { platform, channel, signal }: TrialContext,
  { steps }: Trial,
  id: string,
  step: Step,
  version: Version,
): Promise<StoredMessage | undefined> {
  const result = await waitOutRateLimits(() => platform.readBack(channel, id), signal);
  if (result.kind !== "found") {
    steps.set(
      step,
      result.kind === "absent"
        ? "It is no longer there. Look for a moderation rule or a bot that deletes messages."
        : reasonOf(result),
    );
    return undefined;
  }
  const missing = version.missingFrom(result.message);
  steps.set(step, missing.length > 0 ? `What the platform stored lacks the expected ${missing.join(", ")}.` : null);
  return result.message;
}

async function find({ platform, channel, signal }: TrialContext, { send, steps }: Trial, id: string): Promise<void> {
  if (!send) return;
  const result = await waitOutRateLimits(() => platform.sender.find(channel, send), signal);
  if (result.kind === "found") steps.set("find", result.messageId === id ? null : "Another message was taken for it.");
  else if (result.kind !== "absent") steps.set("find", reasonOf(result));
  else
    steps.set(
      "find",
      "The bot does not see it there, so a post whose answer is lost could appear twice. Check that the bot may read the history.",
    );
}

async function edit({ platform, channel, signal }: TrialContext, { edited, steps }: Trial, id: string): Promise<void> {
  const result = await waitOutRateLimits(() => platform.sender.edit(channel, id, edited.outgoing), signal);
  steps.set("edit", result.kind === "done" ? null : reasonOf(result));
}

async function remove(
  { platform, channel, signal, settleMs }: TrialContext,
  { send, steps, messageId }: Trial,
): Promise<void> {
  if (!send) return;
  let id = messageId;
  if (!id) {
    await sleep(settleMs, signal);
    const found = await waitOutRateLimits(() => platform.sender.find(channel, send), signal);
    if (found.kind !== "found")
      return void steps.set("delete", "It was not found in the channel. If it appears there, delete it by hand.");
    id = found.messageId;
  }
  const result = await waitOutRateLimits(() => platform.sender.remove(channel, id), signal);
  steps.set("delete", result.kind === "done" ? null : `${reasonOf(result)} Delete it by hand.`);
}

async function waitOutRateLimits<T extends { kind: string; afterMs?: number }>(
  call: () => Promise<T>,
  signal: AbortSignal,
): Promise<T> {
  for (;;) {
    const result = await call();
    if (result.kind !== "retry") return result;
    await sleep(result.afterMs ?? SECOND, signal);
    if (signal.aborted) return result;
  }
}

function reasonOf(failure: SendFailure): string {
  return failure.kind === "retry" ? "The platform's rate limit left no time for it." : failure.reason;
}
