import { type DestinationStream, type Logger, pino } from "pino";

export type Log = Logger;

/** Those of the workspaces that install the app are in no setting, so they are known by their form. */
const SLACK_TOKEN = /xox[a-z]-[\w-]+/g;

/** Whatever an error or a library puts into a line, `secrets` do not reach `output`. */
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
