import { drawDiscord } from "./discord.ts";
import { drawSlack } from "./slack.ts";

const { columns, icon } = JSON.parse(document.querySelector("#data")?.textContent ?? "");
for (const [index, column] of document.querySelectorAll("section > div").entries()) {
  const { platform, messages } = columns[index];
  (platform === "discord" ? drawDiscord : drawSlack)(column, messages, icon);
}
