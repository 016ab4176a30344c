// Released in 0.1.0. A released migration is never edited: append another to `MIGRATIONS`.

import type { Engine } from "../../store.ts";
import type { AnySchema } from "../columns.ts";
import { createFeedTables } from "./feeds.ts";
import { createLibraryTables } from "./library.ts";
import { createPostTables } from "./posts.ts";
import { createReadingTables } from "./reading.ts";
import { createSparesAndInstallations } from "./spares-and-installations.ts";

export async function initial(db: AnySchema, engine: Engine): Promise<void> {
  await createFeedTables(db, engine);
  await createPostTables(db, engine);
  await createLibraryTables(db, engine);
  await createReadingTables(db);
  await createSparesAndInstallations(db, engine);
}
