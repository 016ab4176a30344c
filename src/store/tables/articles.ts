/** A cache of the articles that were extracted from web pages. */
export interface PagesTable {
  linkHash: string;
  /** JSON of the extracted article, or of why there is none. */
  page: string;
  expiresAt: number;
}
