// The scenes that test/releases/full/offers.ts goes on with.
import { Actor, type Scene } from "./actor.ts";

const unfollowAll: Scene = async (stage) => {
  const [asked, done] = [new Actor(stage, "asked about all"), new Actor(stage, "unfollowed all")];
  await asked.follow();
  const question = await asked.seat.command("unfollow", { feed: "all" });
  for (const label of ["Unfollow", "Cancel"]) asked.keep(question, label);
  await done.follow({ exclude: "adverts" });
  done.keep(await done.seat.click(await done.seat.command("unfollow", { feed: "all" }), /^Unfollow/), "Undo");
};

const partialName: Scene = async (stage) => {
  const actor = new Actor(stage, "partial name");
  await actor.follow({}, actor.feed("Morning paper"));
  actor.keep(await actor.seat.command("follow", { url: "Morning pap", exclude: "gossip" }), "Change it");
  actor.keep(await actor.seat.command("unfollow", { feed: "Morning pap" }), "Unfollow");
};

const filters: Scene = async (stage) => {
  const actor = new Actor(stage, "suggested filters");
  const { seat } = actor;
  const { url } = await actor.follow();
  actor.keep(await seat.command("follow", { url, include: "rust OR go" }), "Use that", "For the follow");
  actor.keep(await seat.command("feedkeep edit-all", { exclude: "jobs OR ads" }), "Use that", "For all");
  actor.keep(await seat.command("feedkeep defaults", { include: "tea OR cake" }), "Use that", "For the defaults");
};

export const offerScenes = [unfollowAll, partialName, filters];
