// Seeded text and HTML. Words are drawn unevenly from a large vocabulary, so that they compress about as prose does.

const SYLLABLES =
  "a an ar be ca con de di en er for ge i in is la li ma mo ne o on per pro ra re se st ta the ti un ver".split(" ");
const VOCABULARY_SIZE = 8000;

function spell(rank: number): string {
  const rest = Math.floor(rank / SYLLABLES.length);
  return (rest > 0 ? spell(rest) : "") + SYLLABLES[rank % SYLLABLES.length];
}

const VOCABULARY = Array.from({ length: VOCABULARY_SIZE }, (_, rank) => spell(rank) + (rank % 97 === 96 ? "é" : ""));

export type Prose = ReturnType<typeof seededProse>;

export function seededProse(seed: number) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  /** Marsaglia's xorshift, scaled to lie between 0 and 1. */
  function random(): number {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  }
  const between = (least: number, most: number): number => least + Math.floor(random() * (most - least + 1));
  const word = (): string => VOCABULARY[Math.floor(VOCABULARY_SIZE ** random())] ?? "";
  const words = (least: number, most: number): string => Array.from({ length: between(least, most) }, word).join(" ");
  const slug = (): string => between(1e8, 4e9).toString(36);

  const paragraph = (): string => `<p>${words(20, 60)}, ${words(5, 30)}.</p>`;
  const blocks = [
    paragraph,
    paragraph,
    () =>
      `<p>${words(10, 40)} <a href="https://example.com/${slug()}?a=1&amp;b=2">${words(1, 4)}</a> ${words(5, 40)}.</p>`,
    () => `<p>${words(10, 40)} &#8212; <em>${words(1, 3)}</em> ${words(5, 30)} <a href="/${slug()}">${word()}</a>.</p>`,
    () => `<h2 id="${slug()}">${words(2, 6)}</h2>${paragraph()}`,
    () => `<ul><li>${words(3, 15)}</li><li><strong>${word()}</strong> ${words(3, 15)}</li></ul>`,
    () =>
      `<figure class="wide"><img src="/images/${slug()}.jpg" width="1200" height="800" alt="${words(2, 8)}"/></figure>`,
    () => `<pre><code><span class="k">if</span> (${word()} &lt; ${between(1, 99)}) ${word()}();</code></pre>`,
  ];

  /** At least `length` characters, which are well-formed XHTML too. */
  function html(length: number): string {
    let text = paragraph();
    while (text.length < length) text += `\n${blocks[between(0, blocks.length - 1)]?.()}`;
    return text;
  }

  return { between, words, slug, html };
}
