import { PermissionFlagsBits as Bit, PermissionsBitField } from "discord.js";
import type { DiscordChannel, Member, Server } from "./resources.ts";

export function hasPermission(permissions: bigint, bit: bigint): boolean {
  return (permissions & (bit | Bit.Administrator)) !== 0n;
}

/** Discord's own order: the roles, then the channel's overwrites for everyone, for roles and for the member. */
export function permissionsIn(server: Server, overwrites: DiscordChannel["overwrites"], member: Member): bigint {
  // The @everyone role has the server's id.
  const memberRoles = server.roles.filter(({ id }) => id === server.id || member.roles.includes(id));
  let permissions = memberRoles.reduce((all, role) => all | role.permissions, 0n);
  if (member.id === server.ownerId || hasPermission(permissions, Bit.Administrator)) return PermissionsBitField.All;

  for (const ids of [[server.id], member.roles, [member.id]]) {
    const layer = overwrites.filter(({ id }) => ids.includes(id));
    for (const { deny } of layer) permissions &= ~deny;
    for (const { allow } of layer) permissions |= allow;
  }
  if (!hasPermission(permissions, Bit.ViewChannel)) return 0n;
  return member.timedOut ? permissions & (Bit.ViewChannel | Bit.ReadMessageHistory) : permissions;
}
