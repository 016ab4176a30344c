// Times commands and another visitor's page while one visitor opens 1 MB articles through public links.
import { setTimeout } from "node:timers/promises";
import { articleOfLink } from "../../src/articles/article.ts";
import { createPublicLink } from "../../src/library/sharing/public-links.ts";
import { registerPerson } from "../../src/people/people.ts";
import { readSettings } from "../../src/settings/settings.ts";
import { SECOND } from "../../src/time.ts";
import { type Client, clientOf, readerSettings } from "../../test/adapters/web/client.ts";
import { percentile } from "../measure.ts";
import { printTable } from "../table.ts";
import { memoryOf, startTestbed } from "../testbed.ts";

const ARTICLES = 30;
const TABS = 4;
const DURATION_MS = 8 * SECOND;
const PARAGRAPH =
  '<p>An <em>index</em> makes reading quick, and <a href="/more">each write</a> pays for it in turn.</p>';

const settings = await readerSettings();
const testbed = await startTestbed({ ...settings, TRUSTED_PROXIES: "127.0.0.1" });
const { store } = testbed;
const personId = await registerPerson(store, { platform: "terminal", server: "", id: "you" }, Date.now());
for (let n = 0; n <= ARTICLES; n++) {
  const html = `<h2>Part ${n}</h2>${PARAGRAPH.repeat((n === 0 ? 10_000 : 999_000) / PARAGRAPH.length)}`;
  const article = { ...articleOfLink(`https://example.com/${n}`), title: `Article ${n}`, html, secrets: [] };
  await createPublicLink({ store, settings: readSettings({}) }, personId, { article, save: null }, Date.now());
}
const links = await store.db.selectFrom("publicLinks").select("token").orderBy("saveId").execute();

async function view(client: Client, n: number): Promise<number> {
  const start = performance.now();
  const { status, html } = await client.request(`/shared/${links[n]?.token}`);
  if (status !== 200 || !html.includes(`Part ${n}<`)) throw new Error(`Article ${n} was answered with ${status}`);
  return performance.now() - start;
}

/** The pause keeps a visitor within the reader's rate limit. */
async function keepViewing(client: Client, next: () => number): Promise<number[]> {
  const times: number[] = [];
  for (const end = Date.now() + DURATION_MS; Date.now() < end; await setTimeout(120)) {
    times.push(await view(client, next()));
  }
  return times;
}

try {
  const bot = await testbed.startBot();
  // The first page and commands after a start load modules, whatever anybody else does.
  await testbed.commandsDuring(view(clientOf(settings), 0));
  const rows: string[][] = [];
  let opened = 0;
  for (const [name, next] of [
    ["The same one", () => 1],
    [`${ARTICLES} different ones`, () => 1 + (++opened % ARTICLES)],
  ] as const) {
    const [visitor, neighbour] = [clientOf(settings), clientOf(settings)];
    const heavy = Promise.all(Array.from({ length: TABS }, () => keepViewing(visitor, next)));
    const light = keepViewing(neighbour, () => 0);
    const commands = await testbed.commandsDuring(Promise.all([heavy, light]));
    const slowest = [Math.max(...commands.map(({ longestMs }) => longestMs)), percentile(await light, 100)];
    const times = slowest.map((ms) => `${Math.round(ms)} ms`);
    rows.push([name, String((await heavy).flat().length), ...times, `${memoryOf(bot).peakMB} MB`]);
  }
  printTable(["1 MB articles", "Views", "Slowest command", "Slowest other page", "Peak memory"], rows, 1);
} finally {
  await testbed.close();
}
