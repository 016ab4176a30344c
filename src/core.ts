import type { Platforms } from "./chat/platform.ts";
import type { Jobs } from "./jobs/jobs.ts";
import type { Log } from "./log.ts";
import type { Settings } from "./settings/settings.ts";
import type { Fetcher } from "./sources/fetcher.ts";
import type { Store } from "./store/store.ts";

/** The program's parts. Handlers are given all of them; other functions take the few that they use. */
export interface Core {
  store: Store;
  fetcher: Fetcher;
  jobs: Jobs;
  platforms: Platforms;
  settings: Settings;
  log: Log;
}
