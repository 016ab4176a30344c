import { type DestinationStream, type Logger, pino } from "pino";

export type Log = Logger;

/** The bot tokens of workspaces that install the Slack app are in no setting, so they are matched by pattern. */
const SLACK_TOKEN = /xox[a-z]-[\w-]+/g;

/** A logger that replaces `secrets` and Slack tokens in each finished line, whichever field they came in. */
export function createLog(level: string, secrets: readonly string[], output: DestinationStream): Log {
  const write = (line: string): void =>
    output.write([...secrets, SLACK_TOKEN].reduce<string>((text, secret) => text.replaceAll(secret, "[secret]"), line));
  return pino(
    {
      level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (label) => ({ level: label }) },
      serializers: { err: describeError },
    },
    { write },
  );
}

/** SDK errors carry whole requests, with their tokens and people's text, so only these parts are logged. */
function describeError(error: unknown): object {
  if (!(error instanceof Error)) return { message: String(error) };
  const { name, message, stack, cause } = error;
  return { type: name, message, stack, ...(cause instanceof Error && { cause: cause.message }) };
}
