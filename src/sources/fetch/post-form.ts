import { isSecureUrl } from "../../text/url/loopback.ts";
import { SECOND } from "../../time.ts";
import { failure, INVALID_URL } from "../failures.ts";
import type { Fetcher } from "../fetcher.ts";
import { Deadline } from "./deadline.ts";
import { header } from "./headers.ts";
import type { Requester } from "./requester.ts";
import { REDIRECTS } from "./statuses.ts";
import { parseHttpUrl } from "./urls.ts";

const MAX_REDIRECTS = 3;
const MAX_ANSWER_BYTES = 256 * 1024;
const TIMEOUT_MS = 15 * SECOND;

/** A feed chooses `address`, so the request carries no cookie and none of the operator's headers for that host. */
export async function postForm(
  requester: Requester,
  { userAgent, timeoutMs }: { userAgent: string; timeoutMs: number },
  address: string,
  form: Record<string, string>,
): ReturnType<Fetcher["postForm"]> {
  const body = new URLSearchParams(form).toString();
  const headers = {
    "user-agent": userAgent,
    "content-type": "application/x-www-form-urlencoded",
    "content-length": String(body.length),
  };
  const deadline = new Deadline(Math.min(timeoutMs, TIMEOUT_MS));
  const terms = { deadline, maxBytes: MAX_ANSWER_BYTES, redirected: undefined, onDemand: true, headOnly: false, body };
  let url = parseHttpUrl(address);
  for (let redirects = 0; url; redirects++) {
    const response = await requester.send(url, headers, terms);
    if (response.kind !== "response") return response.kind === "refused" ? response.failure : response;
    response.release();
    // 303 says that the form was taken, and points at a page about that.
    if (!REDIRECTS.has(response.status) || response.status === 303) return { kind: "accepted" };
    if (redirects === MAX_REDIRECTS) return failure("limit", `${url.hostname} redirects too often.`);
    const next = parseHttpUrl(header(response.headers, "location") ?? "", url);
    // The form may hold a secret.
    if (next && isSecureUrl(address) && !isSecureUrl(next.href))
      return failure("invalid-url", `${url.hostname} redirects to an address that is not encrypted.`);
    url = next;
  }
  return INVALID_URL;
}
