import { expect, it } from "vitest";
import { articleOfLink } from "../../src/articles/article.ts";
import { redactSecrets } from "../../src/articles/redact.ts";

const FILE_KEY = "Zk3x9QpL7vB2nM8wR4tY";
const file = `https://cdn.example/${FILE_KEY}/1?a=1&b=2`;
const html = `<a href="${file.replace("&", "&amp;")}">Download</a>`;

it.each(["audioUrl", "videoUrl"])("hides a private episode's %s, also as its link and in its notes", (field) => {
  const episode = { ...articleOfLink(file), entryId: 1, html, [field]: file };
  const shared = redactSecrets({ ...episode, secrets: ["the-feed-key"] });
  expect(JSON.stringify(shared)).not.toContain(FILE_KEY);
  expect(shared).toMatchObject({ link: null, [field]: null });
  expect(redactSecrets(episode)).toMatchObject({ link: file, [field]: file });
});
