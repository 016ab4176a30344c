import { Hono } from "hono";
import { html } from "hono/html";
import type { Core } from "../../../src/core.ts";
import { markSeen, markViewRead } from "../../../src/reading/read-state.ts";
import { isFeedView } from "../../../src/reading/stream/stream.ts";
import { undoMarkAll } from "../../../src/unread/marking/mark-all.ts";
import { decodeSnapshot } from "../../../src/unread/marking/snapshot.ts";
import { setAutomaticMarking } from "../../../src/unread/readers.ts";
import { field, parseView } from "../input.ts";
import { renderLayout } from "../pages/layout.ts";
import { problemPage } from "../pages/standalone.ts";
import type { MarkingOutcome } from "../pages/stream/unread.ts";
import type { Session } from "../session.ts";
import { type Env, type RequestContext, viewPath } from "../site.ts";

/** Each takes the query of the view that it was sent from. */
export function unreadRoutes({ store }: Core, { site, signedIn, loadLayout }: Session): Hono<Env> {
  const routes = new Hono<Env>();

  function backToView(c: RequestContext, outcome: MarkingOutcome | number): Response {
    const path = viewPath(site, parseView(c));
    return c.redirect(`${path}${path.includes("?") ? "&" : "?"}marked=${outcome}`, 303);
  }

  // browser/unread.ts takes the new counts from the menu of this otherwise empty page.
  routes.post("/read", signedIn, async (c) => {
    await markSeen(store, c.var.access, field(c, "entries").split(" "));
    return c.html(renderLayout(await loadLayout(c), "Marked as read", parseView(c), html``));
  });

  routes.post("/read/all", signedIn, async (c) => {
    const [view, snapshot] = [parseView(c), decodeSnapshot(field(c, "snapshot"))];
    if (!snapshot || !isFeedView(view)) {
      const why = "The form did not say which articles to mark, so none was. Reload the page and try again.";
      return c.html(problemPage(site, "Not marked", why), 400);
    }
    return backToView(c, (await markViewRead(store, c.var.access, view, snapshot, Date.now())) ?? "nothing");
  });

  routes.post("/read/undo", signedIn, async (c) => {
    const undone = await undoMarkAll(store, c.var.access.personId, Number(field(c, "token")), Date.now());
    return backToView(c, undone ? "undone" : "too-late");
  });

  routes.post("/read/automatic", signedIn, async (c) => {
    const on = field(c, "turn") === "on";
    await setAutomaticMarking(store, c.var.access.personId, on);
    return backToView(c, on ? "automatically" : "by-hand");
  });

  return routes;
}
