import { oneLine } from "./characters.ts";
import { truncate } from "./truncate.ts";

export const MAX_FOLDER_NAME = 200;
export const MAX_FOLDERS_PER_FEED = 10;
/** A folder inside another is one folder whose name is its path, as in “Tech › Databases”. */
export const FOLDER_SEPARATOR = " › ";

/** A folder's name as it is stored. Empty for no folder. */
export function folderName(text: string): string {
  return truncate(oneLine(text).normalize(), MAX_FOLDER_NAME);
}
