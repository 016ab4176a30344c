import type { Feature } from "../command.ts";
import { defaultsActions, defaultsCommand } from "./defaults/defaults.ts";
import { editAllActions, editAllCommand } from "./defaults/edit-all.ts";
import { exportCommand } from "./export.ts";
import { chooseFeed, follow } from "./follow.ts";
import { importCommand, submitImport } from "./import.ts";
import { changeChosen } from "./options/by-name.ts";
import { useFilter } from "./options/update.ts";
import { panelActions } from "./panel/actions.ts";
import { following, turnPage } from "./panel/following.ts";
import { openForm, submitForm } from "./panel/forms.ts";
import { undoAction, unfollowChosen, unfollowCommand } from "./unfollow.ts";
import { unfollowAllActions } from "./unfollow-all.ts";

export const follows: Feature = {
  commands: [follow, unfollowCommand, following, defaultsCommand, editAllCommand, importCommand, exportCommand],
  actions: [
    chooseFeed,
    changeChosen,
    useFilter,
    ...unfollowAllActions,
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
