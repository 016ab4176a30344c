import { expect, it } from "vitest";
import { pictureInHead } from "../../src/page-pictures/head.ts";

const meta = (key: string, content: string) => `<meta property="${key}" content="${content}">`;
const OG = meta("og:image", "/a.jpg");
const A = { url: "https://kiln.example/a.jpg" };

it.each([
  [meta("twitter:image", "t.jpg") + OG, A],
  [OG + meta("og:image:width", "900") + meta("og:image", "b.jpg") + meta("og:image:width", "60"), { ...A, width: 900 }],
  [meta("og:image:height", "600") + OG + meta("og:image:alt", "A jug"), { ...A, height: 600, alt: "A jug" }],
  [`${meta("og:image", "logo.svg")}<meta name="twitter:image:src" content="../a.jpg">`, A],
  ['<base href="/"><link rel="image_src" href="a.jpg">', A],
  [meta("og:image", "javascript:void(0)"), null],
  [`</head>${OG}`, null],
  [`${OG}<meta name="rating" content="adult">`, null],
  [OG + meta("og:restrictions:age", "18+"), null],
  [OG + meta("og:description", "Content warning: burns"), null],
])("reads %s", (head, picture) => {
  expect(pictureInHead(head, "https://kiln.example/posts/1")).toEqual(picture);
});
