import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { feedkeep, type Place, spawnFeedkeep } from "../process.ts";
import { type Site, startSite } from "../site.ts";
import { until } from "../until.ts";

const root = mkdtempSync(join(tmpdir(), "feedkeep-"));
let site: Site;
beforeAll(async () => {
  site = await startSite();
});
afterAll(() => {
  site.close();
  rmSync(root, { recursive: true });
});

function place(files: Record<string, string | Buffer> = {}, env = {}): Place {
  const folder = mkdtempSync(join(root, "run-"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return { folder, env: { ALLOW_PRIVATE_HOSTS: "127.0.0.1", ...env } };
}

describe.concurrent("the command line", () => {
  it("previews a feed as JSON and stores nothing", async () => {
    const [here, feed] = [place(), site.feed()];
    const { stdout } = await feedkeep(here, "preview", feed.url, "--json");
    const entries = feed.entries.map(({ guid, title, link, date, word }) => {
      const published = new Date(date!.toUTCString()).toISOString();
      return { id: guid, title, link, published, author: null, summary: `Notes about ${word}.`, image: null };
    });
    expect(JSON.parse(stdout)).toEqual({ url: feed.url, title: feed.title, entries });
    expect(existsSync(join(here.folder, "data"))).toBe(false);
  });

  it("previews the list on a saved page, and says why it finds none", async () => {
    const post = (day: number) =>
      `<article><h2><a href="/${day}">Day ${day}</a></h2><time>2024-03-${day}</time></article>`;
    const here = place({ "news.html": post(21) + post(20) });
    const preview = (...args: string[]) => feedkeep(here, "preview", "news.html", ...args);
    const base = ["--base", "https://town.example/news"];
    expect(JSON.parse((await preview("--page", "--json", ...base)).stdout).entries).toMatchObject([
      { title: "Day 21", link: "https://town.example/21", published: "2024-03-21T00:00:00.000Z" },
      { title: "Day 20" },
    ]);
    expect((await preview("--page", ".absent", ...base)).stderr).toMatch(
      /nothing that matches “.absent”.*--page alone/,
    );
    expect((await preview("--page")).stderr).toMatch(/--base/);
  });

  it("imports without fetching, polls without a backlog, and exports", async () => {
    const feed = site.feed();
    const outline = `<outline text="Folder"><outline text="A &amp; B" xmlUrl="${feed.url}"/><outline xmlUrl="ftp://x"/></outline>`;
    const here = place({ "feeds.opml": `<opml><body>${outline}</body></opml>` });
    const importing = () => feedkeep(here, "import", "feeds.opml", "--to", "terminal");
    expect((await importing()).stdout).toMatch(/^Added 1 feed; 0 already there; 1 skipped:\n {2}.*ftp.*: \w+/);
    expect((await importing()).stdout).toMatch(/^Added 0 feeds; 1 already there/);
    expect(feed.requests).toEqual([]);
    expect((await feedkeep(here, "export", "--from", "terminal")).stdout).toMatch(/"A &amp; B".*xmlUrl="http:\/\/127/);

    expect(await feedkeep(here, "poll")).toEqual({ status: 0, stdout: "", stderr: "Checked 1 feed.\n" });
    const { word } = feed.add();
    expect((await feedkeep(here, "poll")).stdout).toContain(word);
    expect(feed.requests).toHaveLength(2);
  });

  it.each([
    [["import", "none.opml", "--to", "terminal"], {}, /^There is no file none\.opml\.\n$/],
    [["export", "--from", "general"], {}, /^--from must be discord:/],
    [["backup", "copy.db"], {}, /^There is no database at/],
    [["frolic"], {}, /^There is no command “frolic”/],
    [["doctr"], {}, /Did you mean feedkeep doctor\?/],
    [["import", "a.opml", "--too", "terminal"], {}, /Did you mean --to\?/],
    [[], { POLL_INTERVAL: "5" }, /^POLL_INTERVAL must be a time of at least 1s, such as/],
  ])("explains %j with %j, without a stack trace", async (args, env, message) => {
    const { status, stderr } = await feedkeep(place({}, env), ...args);
    expect([status, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  it.each(["notes.txt", ".", "notes.txt/a.db"])("leaves and names no lock file for the database %s", async (path) => {
    const here = place({ "notes.txt": "These are my notes." }, { DATABASE_URL: `sqlite:${path}` });
    const { status, stderr } = await feedkeep(here, "poll");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^(?!.*\.lock).*Check DATABASE_URL/)]);
    expect(readdirSync(here.folder)).toEqual(["notes.txt"]);
  });

  it("shows a command's help", async () => {
    expect((await feedkeep(place(), "help", "backup")).stdout).toMatch(/^Usage: feedkeep backup/);
  });

  it("backs up, into a new folder, the database that is in a folder named ~", async () => {
    const here = place({ ".env": "DATABASE_URL=sqlite:~/my#1.db" });
    here.env.HOME = join(here.folder, "home");
    await feedkeep({ ...here, env: { DATABASE_URL: "sqlite:./~/my" } }, "export");
    const { status, stderr } = await feedkeep(here, "backup", "~/backups/x.db");
    expect([status, stderr]).toEqual([0, expect.stringMatching(/^Using the database .*~\/my, .*home\/my#1\.db/)]);
    expect(readdirSync(here.env.HOME, { recursive: true })).toEqual(["backups", "backups/x.db"]);
  });

  it("reads a .env that Windows saved, under the environment's own settings", async () => {
    const text = '\ufeffUSER_AGENT="From the file"\r\n# Café\r\nALLOW_PRIVATE_HOSTS=none.example\r\n';
    const feed = site.feed();
    await feedkeep(place({ ".env": Buffer.from(text, "utf16le") }), "preview", feed.url);
    expect(feed.requests[0]?.headers["user-agent"]).toBe("From the file");
  });

  it("does not guess at a setting's letters in a .env that is in a code page", async () => {
    const here = place({ ".env": Buffer.from("USER_AGENT=Plain # Café\nDATABASE_URL=sqlite:données.db\n", "latin1") });
    expect((await feedkeep(here, "export")).stderr).toMatch(/^Cannot tell .* DATABASE_URL .* as UTF-8\.\n$/);
  });
});

describe.concurrent("with no tokens", () => {
  it("says how to connect a platform, and fails when there is no input", async () => {
    const { status, stdout, stderr } = await feedkeep(place());
    expect(stdout).toMatch(/^.*DISCORD_TOKEN.*\n.*SLACK_BOT_TOKEN.*\n.*\/follow.*\n\n/);
    expect([status, stderr]).toEqual([1, expect.stringContaining("No token is set")]);
  });

  it("follows, tags and lists from piped lines", async () => {
    const feed = site.feed();
    const chat = spawnFeedkeep(place());
    chat.process.stdin!.end(`/follow ${feed.url}\r\ntag\nSQL Server, c#\nnonsense\n/readlater tag:"sql server"\n`);
    const { status, stdout } = await chat.ended;
    const [before, after] = stdout.split("Type a command");
    expect(before).toMatch(/\[\d\] Save {2}\[\d\] Tag[\s\S]*Separate tags by commas/);
    expect([status, after]).toEqual([0, expect.stringContaining(feed.entries[0]!.word)]);
  });

  it("imports named files, and goes on after SIGINT cancels a form", async () => {
    const chat = spawnFeedkeep(place({ "a b.list": site.feed().url, "list.txt": site.feed().url }));
    const imports = ["a b.list", "file:list.txt", "none.list", "old/none.opml", ""];
    chat.process.stdin!.write(imports.map((text) => `/feedkeep import ${text}\n`).join(""));
    await until("the form", () => chat.output.stdout.includes("cancels this form"));
    chat.process.kill("SIGINT");
    await until("its end", () => chat.output.stdout.includes("Cancelled"));
    chat.process.stdin!.write("/feedkeep import\n/quit\n");
    const { status, stdout } = await chat.ended;
    expect([status, stdout.match(/Imported 1 feed|There is no file|Cancelled/g)]).toEqual([
      0,
      ["Imported 1 feed", "There is no file", "Cancelled"].flatMap((text) => [text, text]),
    ]);
  });

  it("shows new posts as they come, without their control characters", async () => {
    const feed = site.feed();
    const chat = spawnFeedkeep(place({}, { POLL_INTERVAL: "1s" }));
    chat.process.stdin!.write(`/follow ${feed.url}\n`);
    await until("the sample", () => chat.output.stdout.includes(feed.entries[0]!.word));
    const { word } = feed.add({ html: "&#27;[2J&#155;31m" });
    await until("the post", () => chat.output.stdout.includes(word));
    const { status, stdout } = await chat.kill("SIGTERM");
    expect([status, stdout.match(/[^\P{Cc}\n]/gu)]).toEqual([0, null]);
  });
});
