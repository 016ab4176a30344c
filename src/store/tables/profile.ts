import type { Generated } from "kysely";

export interface CodesTable {
  personId: number;
  kind: "email" | "link";
  hash: string;
  /** The address that an `email` code went to. */
  address: string | null;
  tries: Generated<number>;
  expiresAt: number;
}

/** A sign-in `link` is traded once for a `browser` session's cookie. Only a hash of either token is stored. */
export interface SignInsTable {
  hash: string;
  personId: number;
  kind: "link" | "browser";
  expiresAt: number;
}
