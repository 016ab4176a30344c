/** What stands for an entry in a list or heading. Many entries have no title, such as posts on Mastodon. */
export function titleOf(
  { title, summary, link }: Partial<Record<"title" | "summary" | "link", string | null>>,
  fallback = "Untitled",
): string {
  return title ?? summary ?? link?.replace(/^https?:\/\//, "") ?? fallback;
}
