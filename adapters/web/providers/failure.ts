import { oneLine } from "../../../src/text/characters.ts";
import { truncate } from "../../../src/text/truncate.ts";

/** What is read of the errors that openid-client and `fetch` throw, and of their causes. */
interface Thrown {
  name?: string;
  message?: string;
  code?: unknown;
  /** An OAuth error code, such as `invalid_client`. */
  error?: unknown;
  status?: number;
  cause?: Thrown;
  /** A refusal that came with HTTP 200, as Slack's do. */
  body?: { error?: unknown };
}

function causesOf(error: unknown): Thrown[] {
  const causes: Thrown[] = [];
  for (let cause = error as Thrown | undefined; cause && causes.length < 5; cause = cause.cause) causes.push(cause);
  return causes;
}

function isTimeout({ name, code }: Thrown): boolean {
  return name === "TimeoutError" || code === "OAUTH_TIMEOUT";
}

/** Whether a provider gave no answer, or that of a server in trouble. */
export function isOutage(error: unknown): boolean {
  return causesOf(error).some(
    (cause) => isTimeout(cause) || cause.message === "fetch failed" || (cause.status ?? 0) >= 500,
  );
}

/** Whether a provider refused the client's id or secret: by the standard's error, Slack's two, or the status for it. */
export function isWrongClient(error: unknown): boolean {
  return /\b(invalid_client|invalid_client_id|bad_client_secret|HTTP 401)\b/.test(describeFailure(error));
}

/** Why a request to a provider failed, for the log and for `doctor`. It leaves out the tokens that errors carry. */
export function describeFailure(error: unknown): string {
  const causes = causesOf(error);
  if (causes.some(isTimeout)) return "it did not answer in time";
  const parts = causes.flatMap(({ message, error, body, status }) => [
    message,
    error ?? body?.error,
    status && `HTTP ${status}`,
  ]);
  return truncate(oneLine([...new Set(parts.filter((part) => part && typeof part === "string"))].join(": ")), 300);
}
