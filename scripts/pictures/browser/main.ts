import { drawDiscord } from "./discord.ts";
import { drawSlack } from "./slack.ts";

const { platform, scene, icon } = JSON.parse(document.querySelector("#data")?.textContent ?? "");
const draw = platform === "discord" ? drawDiscord : drawSlack;
for (const [index, column] of document.querySelectorAll("section > div").entries()) {
  draw(column, index === 0 ? scene.posts : [scene.library], icon);
}
