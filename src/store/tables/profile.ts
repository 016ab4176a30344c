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

/** A person at Google, Facebook or an OpenID provider. Their Discord and Slack accounts are in `accounts`. */
export interface ProviderAccountsTable {
  issuer: string;
  /** The provider's id for the person, which never changes. */
  subject: string;
  personId: number;
  /** What the provider calls them. It is only shown, and may be empty. */
  name: string;
  createdAt: number;
}

/** The hash of an OAuth `state` that a provider has sent back, kept until the state would have expired. */
export interface UsedStatesTable {
  hash: string;
  expiresAt: number;
}
