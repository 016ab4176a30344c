import type { Directory } from "../../src/chat/directory.ts";
import { sameChannel, TERMINAL_CHANNEL } from "../../src/chat/refs.ts";

const ONE_CHANNEL = { kind: "refused", reason: "The terminal chat has one channel and one person." } as const;

export const terminalDirectory: Directory = {
  async rights(channel) {
    const here = sameChannel(channel, TERMINAL_CHANNEL);
    return { view: here, post: here, manage: here };
  },
  describe: async () => ({ name: "terminal", kind: "text" }),
  prepare: async (channel) => ({ kind: "found", value: channel }),
  checkCustomSender: async () => "The terminal chat shows no sender's name or icon.",
  findChannel: async (typed) => (/^#?terminal$/.test(typed) ? { kind: "found", value: TERMINAL_CHANNEL } : ONE_CHANNEL),
  findMentions: async () => ({ kind: "refused", reason: "There is nobody to ping in the terminal chat." }),
  directChannel: async (other) => (other ? ONE_CHANNEL : { kind: "found", value: TERMINAL_CHANNEL }),
  timeZone: async () => Intl.DateTimeFormat().resolvedOptions().timeZone,
  isMember: async () => false,
};
