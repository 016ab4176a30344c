import { baseWithoutSecret } from "../../text/url/secrets.ts";
import type { PageLists } from "../feed.ts";
import type { HttpResponse } from "../fetch/client.ts";
import { header } from "../fetch/headers.ts";
import { readPage } from "../pages/read-page.ts";
import type { PageReading } from "../pages/reading.ts";

type Candidates =
  ({ kind: "lists"; title: string | null } & Omit<PageLists, "feedUrl">) | Extract<PageReading, { kind: "no-list" }>;

export function listsOf({ bytes, headers, url }: HttpResponse, selector?: string): Promise<PageReading> {
  return readPage({ bytes, contentType: header(headers, "content-type"), url: baseWithoutSecret(url), selector });
}

/**
 * The lists of a page that may be the followed one. `narrowing` is the follow's own selector. `listSelector` is where the
 * list was at the last check, if there was one: the whole page then stands in for a `narrowing` that finds nothing.
 */
export async function candidateLists(
  page: HttpResponse,
  narrowing?: string,
  listSelector?: string,
): Promise<Candidates> {
  const whole = await listsOf(page);
  const narrowed = narrowing ? await listsOf(page, narrowing) : whole;
  if (narrowing && narrowed.kind === "lists")
    return { ...narrowed, elsewhere: whole.kind === "lists" ? whole.lists.flatMap(({ entries }) => entries) : [] };
  if (!listSelector) return narrowed.kind === "lists" ? { ...narrowed, elsewhere: [] } : narrowed;

  // The finder leaves out a list that has shrunk, or that another now outweighs.
  const ranked = whole.kind === "lists" ? whole.lists : [];
  const isRead = listSelector === narrowing || ranked.some(({ selector }) => selector === listSelector);
  const earlier = isRead ? null : await listsOf(page, listSelector);
  if (earlier?.kind === "lists")
    return {
      ...earlier,
      lists: [...ranked, ...earlier.lists.map((list) => ({ ...list, unranked: true }))],
      elsewhere: [],
    };
  if (whole.kind === "lists") return { ...whole, elsewhere: [] };
  return narrowed.kind === "no-list" ? narrowed : whole;
}
