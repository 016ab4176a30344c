/** The result of the last search for a feed's icon. */
export interface IconsTable {
  feedId: number;
  /** The media type, and the file in Base64. Both are null when the site has no usable icon. */
  type: string | null;
  base64: string | null;
  fetchedAt: number;
}
