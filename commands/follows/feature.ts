import type { Feature } from "../command.ts";
import { chooseFeed, follow } from "./follow.ts";
import { following, turnPage } from "./following.ts";
import { unfollow, unfollowChosen } from "./unfollow.ts";

export const follows: Feature = {
  commands: [follow, unfollow, following],
  actions: [chooseFeed, unfollowChosen, turnPage],
};
