import type { Db } from "../store/tables.ts";
import { hashOf } from "../text/hash.ts";
import { MINUTE } from "../time.ts";

export const CODE_MINUTES = { email: 15, link: 10 } as const;

/** People retype codes with spaces, dashes and either case. */
export function normalizeCode(typed: string): string {
  return typed.toUpperCase().replace(/[^A-Z\d]/g, "");
}

export function hashOfCode(typed: string): string {
  return hashOf(normalizeCode(typed));
}

/** Takes the place of the person's earlier code of this kind. */
export async function storeCode(
  db: Db,
  personId: number,
  { kind, code, address = null }: { kind: keyof typeof CODE_MINUTES; code: string; address?: string | null },
  now: number,
): Promise<void> {
  const row = { hash: hashOfCode(code), address, tries: 0, expiresAt: now + CODE_MINUTES[kind] * MINUTE };
  await db
    .insertInto("codes")
    .values({ personId, kind, ...row })
    .onConflict((conflict) => conflict.columns(["personId", "kind"]).doUpdateSet(row))
    .execute();
}

export async function pruneCodes(db: Db, now: number): Promise<void> {
  await db.deleteFrom("codes").where("expiresAt", "<=", now).execute();
}
