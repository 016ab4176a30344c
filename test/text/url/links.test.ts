import { expect, it } from "vitest";
import { canonicalLink } from "../../../src/text/url/links.ts";

// These results are stored. Changing one makes every installation see old entries as new.
it.each([
  ["https://www.Example.com/Post/", "example.com/Post"],
  ["http://example.com:80/", "example.com"],
  ["https://example.com:8443/a?utm_source=x&id=7&fbclid=y", "example.com:8443/a?id=7"],
  ["https://example.com/a?source=rss----1&ref=main", "example.com/a?ref=main"],
  ["https://example.com/changes#v2", "example.com/changes#v2"],
  ["https://example.com/a#xtor=RSS-1", "example.com/a"],
  ["https://example.com/caf%c3%a9", "example.com/caf%C3%A9"],
  ["https://example.com/café", "example.com/caf%C3%A9"],
  [" not a link ", "not a link"],
])("compares %s as %s", (link, canonical) => expect(canonicalLink(link)).toBe(canonical));
