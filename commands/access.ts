import { applyChannelEvent } from "../src/follows/use-cases/channel-events.ts";
import type { Feature } from "./command.ts";

/** Has no commands: it only passes the platforms' events about channels on to the core. */
export const access: Feature = {
  commands: [],
  actions: [],
  observe: (event, { store }) => applyChannelEvent(store, event, Date.now()),
};
