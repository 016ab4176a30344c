import { Hono } from "hono";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Core } from "../../../src/core.ts";
import { ACTIONS, runAction, undoRemoval } from "../../../src/reading/actions.ts";
import { findItem, followsIn } from "../../../src/reading/items.ts";
import { markSeen } from "../../../src/reading/read-state.ts";
import { readHeadlines } from "../../../src/reading/stream/headlines.ts";
import { readPage } from "../../../src/reading/stream/stream.ts";
import { showsHeadlines } from "../../../src/unread/readers.ts";
import { field, parseView } from "../input.ts";
import { articlePage, streamPage } from "../pages/stream/stream.ts";
import type { Session } from "../session.ts";
import type { Env, RequestContext } from "../site.ts";

/**
 * The routes that need a sign-in. Each POST returns a whole page, from which browser/actions.ts takes the parts that
 * changed.
 */
export function readingRoutes(core: Core, { signedIn, loadLayout, notFoundOrUnavailable }: Session): Hono<Env> {
  const { store } = core;
  const routes = new Hono<Env>();

  routes.get("/", signedIn, async (c) => {
    const [view, cursor] = [parseView(c), c.req.query("before") ?? ""];
    // Loaded first, so that "Mark all as read" cannot cover an entry that arrived too late for the page.
    const layout = await loadLayout(c);
    const read = (await showsHeadlines(store.db, c.var.access.personId)) ? readHeadlines : readPage;
    const page = await read(store, c.var.access, view, cursor, layout.unread);
    if (page) return c.html(await streamPage(layout, view, page, cursor, c.req.query("marked")));
    return notFoundOrUnavailable(c);
  });

  routes.get("/articles/:ref", signedIn, async (c) => {
    const { access } = c.var;
    if (isOpenedByPerson(c)) await markSeen(store, access, [c.req.param("ref")]);
    const item = await findItem(store.db, access.personId, followsIn(access), c.req.param("ref"));
    if (!item) return notFoundOrUnavailable(c);
    // browser/headlines.ts names the view in which a headline is opened.
    const from = c.req.query("from") === "headline" ? parseView(c) : undefined;
    return c.html(await articlePage(await loadLayout(c), item, undefined, from));
  });

  routes.post("/articles/:ref", signedIn, async (c) => {
    const [{ access }, ref, undo] = [c.var, c.req.param("ref"), field(c, "undo")];
    const action = ACTIONS.find((name) => name === field(c, "do"));
    const acted = undo
      ? await undoRemoval(core, access, ref, rowId(undo))
      : action && (await runAction(core, access, ref, action, field(c, "tags")));
    return acted
      ? c.html(await articlePage(await loadLayout(c), acted.item, acted.result, parseView(c)))
      : notFoundOrUnavailable(c);
  });

  return routes;
}

/** False for a browser's prefetch, and for a request that another site has caused. */
function isOpenedByPerson({ req }: RequestContext): boolean {
  const from = req.header("Sec-Fetch-Site") ?? "none";
  return req.method === "GET" && !req.header("Sec-Purpose") && (from === "same-origin" || from === "none");
}
