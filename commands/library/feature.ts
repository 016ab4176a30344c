import type { Feature } from "../command.ts";
import { browseActions, home, readLater } from "./browse.ts";
import { observeReaction } from "./reactions.ts";
import { saveActions } from "./save.ts";
import { tagActions } from "./tag.ts";

export const library: Feature = {
  commands: [readLater],
  actions: [...saveActions, ...tagActions, ...browseActions],
  home,
  observe: observeReaction,
};
