import { html } from "hono/html";
import { PLATFORM_TRAITS } from "../../../../src/chat/traits.ts";
import { isLastMethod, type SignInMethod } from "../../../../src/profile/providers/methods.ts";
import type { Provider } from "../../../../src/settings/providers.ts";
import type { Site } from "../../site.ts";
import { type Html, PLATFORM_NAMES } from "../fragments.ts";
import { accountSection } from "./page.ts";

function isFrom(method: SignInMethod, { id, issuer }: Provider): boolean {
  return method.kind === "chat" ? method.account.platform === id : method.providerAccount.issuer === issuer;
}

export function methodName({ providers }: Site, method: SignInMethod): string {
  if (method.kind === "chat") {
    const { platform } = method.account;
    return platform === "web" ? "A link from the operator" : PLATFORM_NAMES[platform];
  }
  return providers.find((provider) => isFrom(method, provider))?.name ?? new URL(method.providerAccount.issuer).host;
}

function whose(method: SignInMethod): string {
  if (method.kind === "provider") return method.providerAccount.name || `Account ${method.providerAccount.subject}`;
  const { platform, id, server } = method.account;
  if (platform === "web") return `For the name ${id}`;
  if (PLATFORM_TRAITS[platform].operatorOnly) return "The chat in the terminal that runs Feedkeep";
  return `Chat account ${id}${server && ` in workspace ${server}`}`;
}

export function signInMethodsSection(site: Site, methods: SignInMethod[]): Html {
  const rows = methods.map((method) => {
    const name = methodName(site, method);
    return html`<li>
      <div>
        <strong>${name}</strong>
        <small><bdi>${whose(method)}</bdi></small>
        ${!method.usable && html`<small class="problem">No longer set up here</small>`}
      </div>
      ${!isLastMethod(method, methods) && html`<button name="method" value="${method.key}" aria-label="Remove ${name}">Remove</button>`}
    </li>`;
  });
  const buttons = site.providers
    .filter((provider) => !methods.some((method) => isFrom(method, provider)))
    .map(({ id, name }) => html`<button formaction="${site.base}/auth/${id}/attach">Attach ${name}</button>`);
  const hint = methods.some(
    (method) => method.kind === "chat" && method.account.platform !== "web" && !isLastMethod(method, methods),
  )
    ? "Each opens this library. A chat account that you remove no longer shows its channels here, and starts an empty library in chat."
    : "Each opens this library. The last one cannot be removed.";
  return accountSection(
    "sign-in-methods",
    "Ways to sign in",
    html`<p>${hint}</p>
    <form method="post" action="${site.base}/account/sign-in-methods/remove"><ul class="rows">${rows}</ul></form>
    ${buttons.length > 0 && html`<form class="attach" method="post">${buttons}</form>`}`,
  );
}
