import type { Feature } from "../command.ts";
import { exportCommand } from "./export.ts";
import { chooseFeed, follow } from "./follow.ts";
import { importCommand, importFilled } from "./import.ts";
import { deeds } from "./panel/actions.ts";
import { following, turnPage } from "./panel/following.ts";
import { fillForm, openForm } from "./panel/forms.ts";
import { undoUnfollow, unfollow, unfollowChosen } from "./unfollow.ts";

export const follows: Feature = {
  commands: [follow, unfollow, following, importCommand, exportCommand],
  actions: [chooseFeed, unfollowChosen, undoUnfollow, turnPage, ...deeds, openForm, fillForm, importFilled],
};
