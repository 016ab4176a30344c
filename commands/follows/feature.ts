import type { Feature } from "../command.ts";
import { defaultsActions, defaultsCommand } from "./defaults/defaults.ts";
import { editAllActions, editAllCommand } from "./defaults/edit-all.ts";
import { exportCommand } from "./export.ts";
import { chooseFeed, follow } from "./follow.ts";
import { importCommand, submitImport } from "./import.ts";
import { panelActions } from "./panel/actions.ts";
import { following, turnPage } from "./panel/following.ts";
import { openForm, submitForm } from "./panel/forms.ts";
import { undoAction, unfollowChosen, unfollowCommand } from "./unfollow.ts";

export const follows: Feature = {
  commands: [follow, unfollowCommand, following, defaultsCommand, editAllCommand, importCommand, exportCommand],
  actions: [
    chooseFeed,
    unfollowChosen,
    undoAction,
    turnPage,
    ...panelActions,
    openForm,
    submitForm,
    submitImport,
    ...defaultsActions,
    ...editAllActions,
  ],
};
