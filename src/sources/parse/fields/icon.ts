import { resolveLink } from "../../../text/url/links.ts";

const MAX_LENGTH = 2048;
/** Chat platforms are known or likely to show no icon in these formats. */
const DOUBTFUL_FORMAT = /\.(?:svg|gif|ico)(?:$|[?#])/i;

/** The best of the pictures that a feed declares for itself. `candidates` has the likeliest to be square first. */
export function chooseIcon(candidates: (string | undefined)[], base: string | null): string | undefined {
  const urls = candidates.flatMap((url) => resolveLink(url, base) ?? []).filter(({ length }) => length <= MAX_LENGTH);
  return urls.find((url) => !DOUBTFUL_FORMAT.test(url)) ?? urls[0];
}
