import type { UsersInfoResponse, WebClient } from "@slack/web-api";
import type { Lookup } from "../../src/chat/directory.ts";
import type { Mention } from "../../src/chat/message.ts";
import { truncate } from "../../src/text/truncate.ts";
import { nullOn } from "./failures.ts";

export type SlackUser = NonNullable<UsersInfoResponse["user"]>;

export async function findUser(client: WebClient, user: string): Promise<SlackUser | null> {
  const answer = await client.users.info({ user }).catch(nullOn("user_not_found", "user_not_visible"));
  return answer?.user && !answer.user.deleted ? answer.user : null;
}

export function nameOf({ profile, name, id }: Pick<SlackUser, "id" | "name" | "profile">): string {
  return profile?.display_name || profile?.real_name || name || id || "";
}

/** False for a person of another organisation, met through Slack Connect. */
export function belongsTo(user: SlackUser | null, team: string): boolean {
  if (!user || user.is_stranger) return false;
  return (user.team_id ?? team) === team || (user.enterprise_user?.teams?.includes(team) ?? false);
}

const BROADCASTS = new Map<string, Mention>([
  ["here", { kind: "here", id: "here", name: "here" }],
  ["channel", { kind: "everyone", id: "everyone", name: "channel" }],
  ["everyone", { kind: "everyone", id: "everyone", name: "channel" }],
]);

/** A command brings mentions in Slack's markup; a form brings them as they were typed, and names can have spaces. */
export async function readMentions(client: WebClient, typed: string): Promise<Lookup<Mention[]>> {
  const tokens = typed.match(/<[^<>]+>|@?[^\s,<@][^,<@]*/g) ?? [];
  const mentions = new Map<string, Mention>();
  for (const token of tokens.map((each) => each.trim())) {
    const mention = await readMention(client, token);
    if (!mention) {
      const reason = `I found no person or user group called “${truncate(token, 80)}”. Type @ and their name as Slack shows it, or @here or @channel.`;
      return { kind: "refused", reason };
    }
    mentions.set(mention.id, mention);
  }
  return { kind: "found", value: [...mentions.values()] };
}

async function readMention(client: WebClient, token: string): Promise<Mention | null> {
  const [, sigil, target = ""] = /^<(@|!subteam\^|!)(\w+)(?:\|.*)?>$/.exec(token) ?? [];
  if (sigil === "@") return mentionOf(await findUser(client, target));
  if (sigil === "!subteam^") return findGroup(client, target);
  const name = (sigil ? target : token.replace(/^@/, "")).toLowerCase();
  return BROADCASTS.get(name) ?? (await findGroup(client, name)) ?? mentionOf(await findByName(client, name));
}

function mentionOf(user: Pick<SlackUser, "id" | "name" | "profile"> | null): Mention | null {
  return user?.id ? { kind: "person", id: user.id, name: nameOf(user) } : null;
}

async function findGroup(client: WebClient, wanted: string): Promise<Mention | null> {
  // Free workspaces have no user groups.
  const answer = await client.usergroups.list().catch(nullOn("plan_upgrade_required", "paid_teams_only"));
  const group = answer?.usergroups?.find(({ id, handle, name }) =>
    [id, handle?.toLowerCase(), name?.toLowerCase()].includes(wanted),
  );
  return group?.id ? { kind: "role", id: group.id, name: group.handle || group.name || group.id } : null;
}

async function findByName(
  client: WebClient,
  wanted: string,
): Promise<Pick<SlackUser, "id" | "name" | "profile"> | null> {
  let cursor: string | undefined;
  do {
    const page = await client.users.list({ cursor, limit: 1000 });
    const found = page.members?.find(
      ({ deleted, name, profile }) =>
        !deleted && [name, profile?.display_name, profile?.real_name].some((each) => each?.toLowerCase() === wanted),
    );
    if (found) return found;
    cursor = page.response_metadata?.next_cursor;
  } while (cursor);
  return null;
}
