import { type Finding, ok, problem, warning } from "../finding.ts";
import type { Step, Trial } from "./trial.ts";

const STEPS: Record<Step, { done: string; failed: string }> = {
  send: { done: "sent", failed: "Sending" },
  read: { done: "read back", failed: "Reading back" },
  find: { done: "found in the history", failed: "Searching the history" },
  edit: { done: "edited", failed: "Editing" },
  delete: { done: "deleted", failed: "Deleting" },
};

/** A line for each sample, with its steps. */
export function describeTrials(trials: Trial[]): Finding[] {
  const explained = new Set<string>();
  const tried = trials.filter(({ steps, skipped }) => steps.size > 0 || skipped);
  const findings = tried.map(({ sample, steps, send, skipped }): Finding => {
    if (skipped) return ok(`${sample.name}: skipped. Only sender:feed needs it. ${skipped}`);
    const done = [...steps].flatMap(([step, reason]) => (reason === null ? STEPS[step].done : []));
    const failures = [...steps].flatMap(([step, reason]) => {
      if (reason === null) return [];
      const line = `${STEPS[step].failed} failed. ${reason}`;
      if (explained.has(line)) return `${STEPS[step].failed} failed, as above.`;
      explained.add(line);
      return line;
    });
    if (steps.get("send") !== null) done.unshift(send ? "sent without an answer" : "not sent");
    const text = `${sample.name}: ${done.join(", ")}.`;
    return failures.length > 0 ? { ...problem(text), list: failures } : ok(text);
  });
  if (tried.length === trials.length) return findings;
  return [...findings, warning("The other kinds of message were not tried.", "Run this again to try them.")];
}

/** What the platform did with previews and emoji, which its documentation leaves open. */
export function describeObservations(trials: Trial[]): Finding[] {
  const wantsPreview = ({ first }: Trial): boolean => first.outgoing.message.preview === true;
  return [
    ...linkPreview(trials.find(wantsPreview)),
    ...unwantedPreviews(trials.filter((trial) => !wantsPreview(trial))),
    ...buttonEmoji(trials),
  ];
}

function linkPreview(trial: Trial | undefined): Finding[] {
  if (!trial?.beforeEdit) return [];
  const { beforeEdit, afterEdit } = trial;
  if (beforeEdit.previews > 0 && afterEdit?.previews === 0) {
    return [
      warning(
        "A post with style:link got a preview, and lost it when edited.",
        "Use the default style for feeds that often correct their entries.",
      ),
    ];
  }
  if (beforeEdit.previews > 0 || afterEdit?.previews) return [ok("A post with style:link got a preview.")];
  return [
    warning(
      "A post with style:link got no preview in the seconds that it stood.",
      "Check that link previews are allowed here. If they are, use the default style, which needs none.",
    ),
  ];
}

function unwantedPreviews(trials: Trial[]): Finding[] {
  const names = (some: Trial[]): string => some.map(({ sample }) => sample.name.toLowerCase()).join("; ");
  const remedy = "Nothing is lost, but such posts take more room.";
  const atOnce = trials.filter(({ beforeEdit }) => beforeEdit?.previews);
  const findings =
    atOnce.length > 0 ? [warning(`A preview appeared although previews were off: ${names(atOnce)}.`, remedy)] : [];
  const edited = trials.filter(({ beforeEdit, afterEdit }) => beforeEdit?.previews === 0 && afterEdit);
  const afterwards = edited.filter(({ afterEdit }) => afterEdit?.previews);
  if (afterwards.length > 0) findings.push(warning(`An edit brought a preview back: ${names(afterwards)}.`, remedy));
  else if (edited.length > 0) findings.push(ok("No edit brought a preview back."));
  return findings;
}

function buttonEmoji(trials: Trial[]): Finding[] {
  const [button] = trials.flatMap(({ beforeEdit }) => beforeEdit?.buttons ?? []);
  if (!button) return [];
  if (button.hasEmoji) return [ok(`The button's emoji survived: it is stored as “${button.label}”.`)];
  return [
    warning(`The button's emoji did not survive: it is stored as “${button.label}”.`, "The button works all the same."),
  ];
}

/** What only a person's command can show. */
export function describeManualChecks(platform: string, slackPrefix: string): Finding[] {
  const commands = ["follow", "unfollow", "following", "readlater"].map((name) => `/${slackPrefix}${name}`).join(", ");
  const text =
    platform === "slack"
      ? `Are the commands' names free? Type ${commands}: Slack must offer Feedkeep for each. If not, set SLACK_COMMAND_PREFIX and update the app's manifest.`
      : "Can a reply carry a file? With the bot running, type /feedkeep export in a channel that follows a feed: the answer must have a file. If not, use feedkeep export here.";
  return [{ level: "question", text }];
}
