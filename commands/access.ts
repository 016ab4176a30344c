import { retryChannels, suspendChannels } from "../src/channels/state.ts";
import { moveChannel } from "../src/follows/channels.ts";
import type { Feature } from "./command.ts";

/** Keeps channels in step with what the platforms say about them. */
export const access: Feature = {
  commands: [],
  actions: [],
  async observe(event, { store }) {
    const now = Date.now();
    if (event.kind === "channel-moved") await store.write((db) => moveChannel(db, event.from, event.to, now));
    if (event.kind === "access-lost") await store.write((db) => suspendChannels(db, event, event.reason, now));
    if (event.kind === "access-restored") await store.write((db) => retryChannels(db, event));
  },
};
