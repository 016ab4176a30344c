import type { Feature } from "../command.ts";
import { moreActions } from "./article/more.ts";
import { observeReaction } from "./article/reactions.ts";
import { readAction } from "./article/read.ts";
import { saveActions } from "./article/save.ts";
import { shareActions } from "./article/share.ts";
import { saveForLater } from "./article/shortcut.ts";
import { tagActions } from "./article/tag.ts";
import { browseActions, home, readLater } from "./list/browse.ts";
import { manageActions } from "./list/manage.ts";
import { downloadAction, downloadCommand } from "./person/download.ts";
import { emailActions, emailCommand } from "./person/email.ts";
import { forgetAction, forgetCommand } from "./person/forget.ts";
import { linkAction, linkCommand } from "./person/link.ts";

export const library: Feature = {
  commands: [readLater, emailCommand, linkCommand, downloadCommand, forgetCommand],
  actions: [
    ...saveActions,
    ...tagActions,
    ...moreActions,
    readAction,
    ...shareActions,
    ...browseActions,
    ...manageActions,
    ...emailActions,
    downloadAction,
    linkAction,
    forgetAction,
  ],
  shortcuts: [saveForLater],
  home,
  observe: observeReaction,
};
