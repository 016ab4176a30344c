import { createCipheriv, createDecipheriv, hkdfSync, randomBytes } from "node:crypto";
import type { Store } from "./store.ts";

const CIPHER = "aes-256-gcm";
const IV_BYTES = 12;
const TAG_BYTES = 16;

export interface Installations {
  get(team: string): Promise<string | null>;
  set(team: string, json: string): Promise<void>;
  delete(team: string): Promise<void>;
}

/** Each purpose gets a key of its own from the operator's one secret. */
export function deriveKey(secret: string, purpose: string): Buffer {
  return Buffer.from(hkdfSync("sha256", secret, "feedkeep", purpose, 32));
}

/** Each row is encrypted with its workspace id as associated data, so rows cannot be swapped. Rejects a wrong `secret`. */
export async function openInstallations(store: Store, secret: string): Promise<Installations> {
  const key = deriveKey(secret, "installations");

  function encrypt(team: string, json: string): string {
    const iv = randomBytes(IV_BYTES);
    const cipher = createCipheriv(CIPHER, key, iv).setAAD(Buffer.from(team));
    return Buffer.concat([iv, cipher.update(json), cipher.final(), cipher.getAuthTag()]).toString("base64");
  }

  function decrypt({ team, sealed }: { team: string; sealed: string }): string {
    const bytes = Buffer.from(sealed, "base64");
    try {
      const cipher = createDecipheriv(CIPHER, key, bytes.subarray(0, IV_BYTES), { authTagLength: TAG_BYTES });
      cipher.setAAD(Buffer.from(team)).setAuthTag(bytes.subarray(-TAG_BYTES));
      return Buffer.concat([cipher.update(bytes.subarray(IV_BYTES, -TAG_BYTES)), cipher.final()]).toString();
    } catch (cause) {
      throw new Error(
        `ENCRYPTION_KEY does not open the installation of the Slack workspace ${team}. Set the key that it was ` +
          "stored with. If that is lost, empty the table installations and have each workspace install the app again.",
        { cause },
      );
    }
  }

  const rows = store.db.selectFrom("installations").selectAll();
  const sample = await rows.limit(1).executeTakeFirst();
  if (sample) decrypt(sample);

  return {
    async get(team) {
      const row = await rows.where("team", "=", team).executeTakeFirst();
      return row ? decrypt(row) : null;
    },
    async set(team, json) {
      const sealed = encrypt(team, json);
      await store.write((db) =>
        db
          .insertInto("installations")
          .values({ team, sealed })
          .onConflict((conflict) => conflict.column("team").doUpdateSet({ sealed }))
          .execute(),
      );
    },
    async delete(team) {
      await store.write((db) => db.deleteFrom("installations").where("team", "=", team).execute());
    },
  };
}
