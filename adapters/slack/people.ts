import type { UsersInfoResponse, WebClient } from "@slack/web-api";
import type { Lookup } from "../../src/chat/directory.ts";
import type { Mention } from "../../src/chat/message.ts";
import { truncate } from "../../src/text/truncate.ts";
import { nullOn } from "./failure.ts";

export type Person = NonNullable<UsersInfoResponse["user"]>;

export async function findPerson(client: WebClient, user: string): Promise<Person | null> {
  const answer = await client.users.info({ user }).catch(nullOn("user_not_found", "user_not_visible"));
  return answer?.user && !answer.user.deleted ? answer.user : null;
}

export function nameOf({ profile, name, id }: Pick<Person, "id" | "name" | "profile">): string {
  return profile?.display_name || profile?.real_name || name || id || "";
}

/** False for a person of another organisation, met through Slack Connect. */
export function belongsTo(person: Person | null, team: string): boolean {
  if (!person || person.is_stranger) return false;
  return (person.team_id ?? team) === team || (person.enterprise_user?.teams?.includes(team) ?? false);
}

const BROADCASTS = new Map<string, Mention>([
  ["here", { kind: "here", id: "here", name: "here" }],
  ["channel", { kind: "everyone", id: "everyone", name: "channel" }],
  ["everyone", { kind: "everyone", id: "everyone", name: "channel" }],
]);

/** A command brings mentions in Slack's markup; a form brings them as they were typed, and names can have spaces. */
export async function readMentions(client: WebClient, typed: string): Promise<Lookup<Mention[]>> {
  const words = typed.match(/<[^<>]+>|@?[^\s,<@][^,<@]*/g) ?? [];
  const mentions = new Map<string, Mention>();
  for (const word of words.map((each) => each.trim())) {
    const mention = await readMention(client, word);
    if (!mention) {
      const reason = `I found no person or user group called “${truncate(word, 80)}”. Type @ and their name as Slack shows it, or @here or @channel.`;
      return { kind: "refused", reason };
    }
    mentions.set(mention.id, mention);
  }
  return { kind: "found", value: [...mentions.values()] };
}

async function readMention(client: WebClient, word: string): Promise<Mention | null> {
  const [, sigil, target = ""] = /^<(@|!subteam\^|!)(\w+)(?:\|.*)?>$/.exec(word) ?? [];
  if (sigil === "@") return mentionOf(await findPerson(client, target));
  if (sigil === "!subteam^") return findGroup(client, target);
  const name = (sigil ? target : word.replace(/^@/, "")).toLowerCase();
  return BROADCASTS.get(name) ?? (await findGroup(client, name)) ?? mentionOf(await findByName(client, name));
}

function mentionOf(person: Pick<Person, "id" | "name" | "profile"> | null): Mention | null {
  return person?.id ? { kind: "person", id: person.id, name: nameOf(person) } : null;
}

async function findGroup(client: WebClient, wanted: string): Promise<Mention | null> {
  // Free workspaces have no user groups.
  const answer = await client.usergroups.list().catch(nullOn("plan_upgrade_required", "paid_teams_only"));
  const group = answer?.usergroups?.find(({ id, handle, name }) =>
    [id, handle?.toLowerCase(), name?.toLowerCase()].includes(wanted),
  );
  return group?.id ? { kind: "role", id: group.id, name: group.handle || group.name || group.id } : null;
}

async function findByName(client: WebClient, wanted: string): Promise<Pick<Person, "id" | "name" | "profile"> | null> {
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
