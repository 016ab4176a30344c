import { Hono } from "hono";
import { rowId } from "../../../src/chat/control-id.ts";
import type { Core } from "../../../src/core.ts";
import { createIconLoader } from "../../../src/icons/loader.ts";
import { createRateLimiter } from "../../../src/people/rate-limit.ts";
import { findTokenOwner } from "../../../src/profile/sign-ins.ts";
import type { LoadAccess } from "../../../src/reading/access.ts";
import { createVisibleFeeds } from "../../../src/reading/visible-feeds.ts";
import { DAY, SECOND } from "../../../src/time.ts";
import { createClientIpResolver } from "../client-ip.ts";
import { readTokenCookie } from "../cookie.ts";
import { letterTile } from "../pages/site-icon.ts";
import type { Env, Site } from "../site.ts";

const ICONS_PER_MINUTE = 3000;
/** Asking for a feed that the person does not seem to follow is as much work as a page, and is limited like one. */
const MISS_COST = 10;
const cacheFor = (ms: number): string => `private, max-age=${ms / SECOND}`;

/** These come before the limit on pages and have their own, since one page asks for many icons. */
export function iconRoutes(core: Core, site: Site, loadAccess: LoadAccess): Hono<Env> {
  const clientIpOf = createClientIpResolver(core.settings.TRUSTED_PROXIES);
  const consume = createRateLimiter(ICONS_PER_MINUTE);
  const visible = createVisibleFeeds(loadAccess);
  const loadIcon = createIconLoader(core);

  return new Hono<Env>().get("/icons/:feed", async (c) => {
    c.header("Cache-Control", "no-store");
    const [token, feedId, now] = [readTokenCookie(c, site), rowId(c.req.param("feed")), Date.now()];
    const personId = token ? await findTokenOwner(core.store.db, "browser", token, now) : null;
    if (!personId) {
      const clientIp = clientIpOf(c.env.incoming.socket.remoteAddress ?? "", c.req.header("X-Forwarded-For") ?? "");
      return c.body(null, consume(clientIp, MISS_COST, now) > 0 ? 429 : 403);
    }
    const isLimited = (cost: number): boolean => consume(`person ${personId}`, cost, now) > 0;
    if (isLimited(1)) return c.body(null, 429);
    const known = await visible.cached(personId, feedId);
    if (!known && isLimited(MISS_COST)) return c.body(null, 429);
    const follow = known ?? (await visible.load(personId, feedId));
    if (!follow) return c.body(null, 404);

    const icon = await loadIcon(personId, follow);
    if (icon !== "pending") c.header("Cache-Control", cacheFor(icon ? 7 * DAY : DAY));
    if (icon && icon !== "pending") return c.body(new Uint8Array(icon.bytes), 200, { "Content-Type": icon.type });
    return c.body(String(await letterTile(follow.name)), 200, { "Content-Type": "image/svg+xml" });
  });
}
