import type { Generated } from "kysely";
import type { PlatformName } from "../../chat/refs.ts";

export interface PeopleTable {
  id: Generated<number>;
  createdAt: number;
  /** Only ever a verified address. */
  email: string | null;
  /** When their next weekly mail is due. Null while they want none. */
  weeklyAt: number | null;
}

export interface AccountsTable {
  platform: PlatformName;
  server: string;
  /** The platform's id for the account. */
  ref: string;
  personId: number;
}

/** The servers in which a person has asked for the reader, or that Discord listed when they signed in. */
export interface VisitsTable {
  personId: number;
  platform: PlatformName;
  server: string;
}
