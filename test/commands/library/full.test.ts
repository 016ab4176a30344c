import { expect, it } from "vitest";
import { clientOf, readerSettings, signInLink } from "../../adapters/web/client.ts";
import { until } from "../../until.ts";
import { PLATFORMS, useWorld } from "../../world.ts";

const world = useWorld({ ...(await readerSettings()), MAX_SAVES_PER_PERSON: "1" });
const REFUSAL = /Nothing was saved: your library is full, at 1 save\. Remove some.*raise MAX_SAVES_PER_PERSON/;

it.concurrent.each(PLATFORMS)(
  "tells a person from %s that their library is full, however they save",
  async (platform) => {
    const seat = world[platform].seat();
    await seat.shortcut("Save for later", `${world.site.origin}/first`);
    const { post } = await world.post(seat);
    expect((await seat.click(post, "Save")).text).toMatch(REFUSAL);
    await seat.react(post, "star");
    await until("the refusal of the reaction", () => seat.told().some(({ text }) => REFUSAL.test(text)));

    const client = clientOf(world.env);
    await client.post(await signInLink(seat));
    const { id } = (await client.request("/")).all("article")[0]!;
    const page = await client.post(`/articles/${id}`, { do: "save" });
    expect([page.status, page.html]).toEqual([409, expect.stringMatching(REFUSAL)]);
    expect((await seat.command("readlater")).text).toMatch(/1 save\b/);
  },
);
