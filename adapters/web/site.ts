import type { HttpBindings } from "@hono/node-server";
import type { Context } from "hono";
import { readerUrl } from "../../src/profile/sign-ins.ts";
import type { ReaderAccess } from "../../src/reading/access.ts";
import type { StreamView } from "../../src/reading/stream/stream.ts";
import { isReaderOnly } from "../../src/settings/platforms.ts";
import { configuredProviders, isSignUpOpen, type Provider } from "../../src/settings/providers.ts";
import type { Settings } from "../../src/settings/settings.ts";
import type { Assets } from "./assets.ts";

/** What every page knows about this installation. */
export interface Site {
  url: string;
  origin: string;
  /** The path of PUBLIC_URL, which prefixes every route. Empty at the root. */
  base: string;
  assets: Assets;
  sendsMail: boolean;
  /** False when the reader runs by itself, so that no page may ask for a chat command. */
  hasChat: boolean;
  slackPrefix: string;
  providers: Provider[];
  signUpOpen: boolean;
}

export interface Env {
  Bindings: HttpBindings;
  /** `form` is set only for a POST, and `access` only behind the sign-in. */
  Variables: { personId: number | null; visitor: string; form: URLSearchParams; access: ReaderAccess };
}

export type RequestContext = Context<Env>;

export function createSite(publicUrl: string, assets: Assets, settings: Settings): Site {
  const url = readerUrl(publicUrl, "");
  const { origin } = new URL(url);
  const base = url.slice(origin.length);
  return {
    url,
    origin,
    base,
    assets,
    sendsMail: Boolean(settings.SMTP_URL),
    hasChat: !isReaderOnly(settings),
    slackPrefix: settings.SLACK_COMMAND_PREFIX,
    providers: configuredProviders(settings),
    signUpOpen: isSignUpOpen(settings),
  };
}

export function viewPath({ base }: Site, view: StreamView, before?: string): string {
  const query = new URLSearchParams();
  if ("id" in view) query.set(view.kind, String(view.id));
  else if ("text" in view) query.set(view.kind, view.text);
  else if (view.kind !== "everything") query.set("view", view.kind);
  if (view.unread) query.set("view", "unread");
  if (before) query.set("before", before);
  return query.size > 0 ? `${base}/?${query}` : `${base}/`;
}
