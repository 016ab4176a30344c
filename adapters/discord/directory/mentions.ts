import { type APIGuildMember, PermissionFlagsBits as Bit, Routes } from "discord.js";
import type { Lookup } from "../../../src/chat/directory.ts";
import type { Mention } from "../../../src/chat/message.ts";
import type { ChannelRef } from "../../../src/chat/refs.ts";
import { truncate } from "../../../src/text/truncate.ts";
import type { Api } from "../api.ts";
import type { Access } from "./access.ts";
import { has } from "./permissions.ts";
import { type Member, type Places, readMember, type Server } from "./places.ts";

interface Sources {
  api: Api;
  places: Places;
  access: Access;
}

/** Markup, or a name, which may hold spaces and so runs to the next comma or mention. */
const TYPED_MENTION = /<@[!&]?\d+>|[^\s,][^,@<]*/g;
const MAX_MENTIONS = 20;
const PERMISSION = "Mention @everyone, @here and All Roles";

export async function findMentions(sources: Sources, typed: string, channel: ChannelRef): Promise<Lookup<Mention[]>> {
  const refuse = (reason: string): Lookup<Mention[]> => ({ kind: "refused", reason });
  const words = (typed.match(TYPED_MENTION) ?? []).map((word) => word.trim());
  if (words.length === 0) return { kind: "found", value: [] };
  if (words.length > MAX_MENTIONS)
    return refuse(`Name at most ${MAX_MENTIONS} mentions. A role can stand for many people.`);
  if (!channel.server) return refuse("A direct message notifies you by itself, so leave the mention out.");
  const place = await sources.access.place(channel);
  if (!place || !has(await sources.access.ofBot(place), Bit.ViewChannel))
    return refuse("The bot cannot see that channel. Give it View Channel there.");

  const server = await sources.places.server(channel.server);
  const found = new Map<string, Mention>();
  for (const word of words) {
    const mention = readGroup(word, server) ?? (await findPerson(sources, word, server.id));
    if (!mention)
      return refuse(`This server has no role or member “${truncate(word, 60)}”. Type @ and pick from the list.`);
    if (mention.kind !== "person" && !server.roles.some((role) => role.id === mention.id && role.mentionable)) {
      if (!has(await sources.access.ofPerson(place), Bit.MentionEveryone)) {
        return refuse(
          `You may not ping @${mention.name} in #${place.name}. That takes the permission “${PERMISSION}”.`,
        );
      }
      if (!has(await sources.access.ofBot(place), Bit.MentionEveryone)) {
        return refuse(`The bot may not ping @${mention.name} in #${place.name}. Give it “${PERMISSION}” there.`);
      }
    }
    found.set(mention.id, mention);
  }
  return { kind: "found", value: [...found.values()] };
}

function nameIn(word: string): string {
  return word.replace(/^@/, "").toLowerCase();
}

function readGroup(word: string, server: Server): Mention | undefined {
  const name = word === `<@&${server.id}>` ? "everyone" : nameIn(word);
  if (name === "everyone" || name === "here") return { kind: name, id: name, name };
  const role = server.roles.find((role) => word === `<@&${role.id}>` || role.name.toLowerCase() === name);
  return role && { kind: "role", id: role.id, name: role.name };
}

async function findPerson({ api, places }: Sources, word: string, server: string): Promise<Mention | null> {
  const id = /^<@!?(\d+)>$/.exec(word)?.[1];
  const member = id ? await places.member(server, id) : await searchMembers(api, server, nameIn(word));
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
