import { Hono } from "hono";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Core } from "../../../src/core.ts";
import { fileFeed, removeFolder, renameFolder } from "../../../src/reading/own/folders.ts";
import { followForSelf, ownFollowsIn, unfollowForSelf } from "../../../src/reading/own/follows.ts";
import { exportForSelf, importForSelf } from "../../../src/reading/own/opml.ts";
import { undoForSelf } from "../../../src/reading/own/undo.ts";
import { FILE_TOO_LARGE, MAX_IMPORT_MB } from "../../../src/sources/import/upload.ts";
import { redactUrl } from "../../../src/text/url/secrets.ts";
import { readFile, UPLOAD_PATH } from "../body.ts";
import { field } from "../input.ts";
import { editFeedPage, editFolderPage } from "../pages/following/edit.ts";
import { rowPath } from "../pages/following/list.ts";
import { type FollowFormState, followingPage } from "../pages/following/page.ts";
import type { Notice } from "../pages/fragments.ts";
import type { Session } from "../session.ts";
import { type Env, type RequestContext, viewPath } from "../site.ts";

const NO_FILE = "No file came with that. Choose one, then press Import.";

/** The pages on which a person follows, files, imports and exports feeds for themselves. */
export function followingRoutes(core: Core, { site, signedIn, loadAccess, loadLayout }: Session): Hono<Env> {
  const { store } = core;
  const routes = new Hono<Env>();
  const problem = (text: string): Notice => ({ text, problem: true });
  const pageOf = (c: RequestContext): number => Number.parseInt(c.req.query("page") ?? "", 10) || 1;

  async function showChanged(c: RequestContext, state: FollowFormState): Promise<Response> {
    c.set("access", await loadAccess(c.var.access.personId, Date.now()));
    return c.html(followingPage(await loadLayout(c), { ...state, page: pageOf(c) }), state.notice?.problem ? 422 : 200);
  }

  routes.get("/following", signedIn, async (c) => c.html(followingPage(await loadLayout(c), { page: pageOf(c) })));

  routes.post("/following", signedIn, async (c) => {
    const { access } = c.var;
    if (field(c, "unfollow")) {
      const ended = await unfollowForSelf(store, access.personId, rowId(field(c, "unfollow")));
      if (!ended) return showChanged(c, { notice: { text: "You no longer follow that feed." } });
      const text = `Unfollowed ${ended.follow.name} (${redactUrl(ended.follow.feed.url)}). Your saves stay.`;
      return showChanged(c, { notice: { text }, undoId: ended.undoId });
    }
    if (field(c, "undo")) {
      const result = await undoForSelf(core, access.personId, field(c, "undo"));
      const notice = result.kind === "refused" ? problem(result.reason) : { text: `Brought back ${result.name}.` };
      return showChanged(c, { notice });
    }
    const typed = { address: field(c, "address"), folder: field(c, "folder") };
    const result = await followForSelf(core, access, typed);
    if (result.kind === "following") return c.redirect(viewPath(site, { kind: "feed", id: result.feedId }), 303);
    const layout = await loadLayout(c);
    if (result.kind === "lists") return c.html(followingPage(layout, { typed, offer: result }));
    if (result.kind === "choices") return c.html(followingPage(layout, { typed, choices: result.choices }));
    return c.html(followingPage(layout, { typed, notice: problem(result.reason) }), 422);
  });

  // The report of an import is shown at this address, which a browser may open again.
  routes.get(UPLOAD_PATH, (c) => c.redirect(`${site.base}/following`));

  routes.post(UPLOAD_PATH, signedIn, async (c) => {
    const result = await importForSelf(core, c.var.access, async () => {
      const file = await readFile(c.req.raw, "file", MAX_IMPORT_MB * 1e6);
      if (typeof file !== "string") return file;
      return { kind: "refused", reason: file === "missing" ? NO_FILE : FILE_TOO_LARGE };
    });
    if (result.kind === "imported") return showChanged(c, { imported: result });
    const page = followingPage(await loadLayout(c), { notice: problem(result.reason) });
    return c.html(page, result.reason === FILE_TOO_LARGE ? 413 : 422);
  });

  routes.get("/following/export", signedIn, async (c) =>
    c.body(await exportForSelf(store.db, c.var.access.personId), 200, {
      "Content-Type": "text/x-opml; charset=utf-8",
      "Content-Disposition": 'attachment; filename="feeds.opml"',
    }),
  );

  async function showFeed(c: RequestContext, feedId: number, notice?: Notice): Promise<Response> {
    const follow = ownFollowsIn(c.var.access).find((one) => one.feedId === feedId);
    return follow ? c.html(editFeedPage(await loadLayout(c), follow, notice), notice ? 422 : 200) : c.notFound();
  }

  routes.get("/following/feeds/:feed", signedIn, (c) => showFeed(c, rowId(c.req.param("feed"))));

  routes.post("/following/feeds/:feed", signedIn, async (c) => {
    const id = rowId(c.req.param("feed"));
    const result = await fileFeed(store, c.var.access.personId, id, c.var.form.getAll("folder"));
    if (!result) return c.notFound();
    if (result.kind === "refused") return showFeed(c, id, problem(result.reason));
    const access = await loadAccess(c.var.access.personId, Date.now());
    return c.redirect(rowPath(site, ownFollowsIn(access), id), 303);
  });

  async function showFolder(c: RequestContext, name: string, notice?: Notice): Promise<Response> {
    const count = ownFollowsIn(c.var.access).filter(({ folders }) => folders.includes(name)).length;
    if (count === 0) return c.notFound();
    return c.html(editFolderPage(await loadLayout(c), name, count, notice), notice ? 422 : 200);
  }

  routes.get("/following/folder", signedIn, (c) => showFolder(c, c.req.query("name") ?? ""));

  routes.post("/following/folder", signedIn, async (c) => {
    const [{ personId }, folder] = [c.var.access, field(c, "folder")];
    if (field(c, "do") === "remove") {
      const removed = await removeFolder(store, personId, folder);
      const text = `Removed the folder ${folder}. You still follow its feeds.`;
      return removed ? showChanged(c, { notice: { text }, ...removed }) : c.notFound();
    }
    const result = await renameFolder(store, personId, folder, field(c, "name"));
    if (!result) return c.notFound();
    if (result.kind === "refused") return showFolder(c, folder, problem(result.reason));
    return c.redirect(viewPath(site, { kind: "folder", text: result.name }), 303);
  });

  return routes;
}
