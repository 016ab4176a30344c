import { type APIGuildMember, PermissionFlagsBits as Bit, Routes } from "discord.js";
import type { Lookup } from "../../../src/chat/directory.ts";
import type { Mention } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { truncate } from "../../../src/text/truncate.ts";
import type { Api } from "../api.ts";
import type { Access } from "./access.ts";
import { hasPermission } from "./permissions.ts";
import { type Member, type Resources, readMember, type Server } from "./resources.ts";

interface Dependencies {
  api: Api;
  resources: Resources;
  access: Access;
}

/**
 * Matches a mention in Discord's markup, or a typed name. A name may hold spaces, so it runs to the next comma or
 * mention.
 */
const TYPED_MENTION = /<@[!&]?\d+>|[^\s,][^,@<]*/g;
const MAX_MENTIONS = 20;
const PERMISSION = "Mention @everyone, @here and All Roles";

export async function findMentions(deps: Dependencies, typed: string, ref: ChannelRef): Promise<Lookup<Mention[]>> {
  const refuse = (reason: string): Lookup<Mention[]> => ({ kind: "refused", reason });
  const tokens = (typed.match(TYPED_MENTION) ?? []).map((token) => token.trim());
  if (tokens.length === 0) return { kind: "found", value: [] };
  if (tokens.length > MAX_MENTIONS)
    return refuse(`Name at most ${MAX_MENTIONS} mentions. A role can stand for many people.`);
  if (!ref.server) return refuse("A direct message notifies you by itself, so leave the mention out.");
  const channel = await deps.access.channel(ref);
  if (!channel || !hasPermission(await deps.access.botPermissions(channel), Bit.ViewChannel))
    return refuse("The bot cannot see that channel. Give it View Channel there.");

  const server = await deps.resources.server(ref.server);
  const found = new Map<string, Mention>();
  for (const token of tokens) {
    const mention = readRoleOrEveryone(token, server) ?? (await findPerson(deps, token, server.id));
    if (!mention)
      return refuse(`This server has no role or member “${truncate(token, 60)}”. Type @ and pick from the list.`);
    if (mention.kind !== "person" && !server.roles.some((role) => role.id === mention.id && role.mentionable)) {
      if (!hasPermission(await deps.access.userPermissions(channel), Bit.MentionEveryone)) {
        return refuse(
          `You may not ping @${mention.name} in #${channel.name}. That takes the permission “${PERMISSION}”.`,
        );
      }
      if (!hasPermission(await deps.access.botPermissions(channel), Bit.MentionEveryone)) {
        return refuse(`The bot may not ping @${mention.name} in #${channel.name}. Give it “${PERMISSION}” there.`);
      }
    }
    found.set(mention.id, mention);
  }
  return { kind: "found", value: [...found.values()] };
}

function normalizeName(token: string): string {
  return token.replace(/^@/, "").toLowerCase();
}

function readRoleOrEveryone(token: string, server: Server): Mention | undefined {
  const name = token === `<@&${server.id}>` ? "everyone" : normalizeName(token);
  if (name === "everyone" || name === "here") return { kind: name, id: name, name };
  const role = server.roles.find((role) => token === `<@&${role.id}>` || role.name.toLowerCase() === name);
  return role && { kind: "role", id: role.id, name: role.name };
}

async function findPerson({ api, resources }: Dependencies, token: string, server: string): Promise<Mention | null> {
  const id = /^<@!?(\d+)>$/.exec(token)?.[1];
  const member = id ? await resources.member(server, id) : await searchMembers(api, server, normalizeName(token));
  return member && { kind: "person", id: member.id, name: member.name };
}

/** User names are unique. A nickname counts only when one member has it. */
async function searchMembers(api: Api, server: string, name: string): Promise<Member | null> {
  if (!/^[^<]{1,32}$/.test(name)) return null;
  const query = new URLSearchParams({ query: name, limit: "100" });
  const members = await api.call<APIGuildMember[]>("GET", `${Routes.guildMembersSearch(server)}?${query}`);
  const exact = members.find(({ user }) => user.username.toLowerCase() === name);
  if (exact) return readMember(exact);
  const [first, second] = members.map(readMember).filter((member) => member.name.toLowerCase() === name);
  return first && !second ? first : null;
}
