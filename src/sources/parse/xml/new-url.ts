const NEW_URL = /<!--.*?(?:-->|$)|<(?:\w{1,20}:new-feed-url|newLocation)(?:\s[^<>]*)?>\s*(?:<!\[CDATA\[)?([^<]*)/gis;

/** The address in `itunes:new-feed-url` or in the `newLocation` of RSS's `<redirect>`, with its entities undecoded. */
export function declaredNewUrl(xml: string): string | undefined {
  for (const [, text] of xml.matchAll(NEW_URL)) {
    const url = text?.replace("]]>", "").trim();
    if (url) return url;
  }
  return undefined;
}
