import { rowId } from "../../src/chat/control-id.ts";
import type { StreamView } from "../../src/reading/stream/stream.ts";
import { printable } from "../../src/text/characters.ts";
import { folderName } from "../../src/text/folder-name.ts";
import type { RequestContext } from "./site.ts";

const MAX_SEARCH = 200;

/** A field of the posted form; empty when it is missing. */
export function field(c: RequestContext, name: string): string {
  return printable(c.var.form.get(name) ?? "").trim();
}

/** The reverse of `viewPath`. */
export function parseView(c: RequestContext): StreamView {
  const { view, channel, feed, folder, tag = "", search = "" } = c.req.query();
  const text = printable(search.slice(0, MAX_SEARCH)).trim();
  if (text) return { kind: "search", text };
  if (tag) return { kind: "tag", text: printable(tag).trim().toLowerCase() };
  const unread = view === "unread";
  if (feed) return { kind: "feed", id: rowId(feed), unread };
  if (folder) return { kind: "folder", text: folderName(folder), unread };
  if (channel) return { kind: "channel", id: rowId(channel), unread };
  return { kind: view === "later" || view === "shared" ? view : "everything", unread };
}
