const lines = (count: number, line: (i: number) => string) =>
  Array.from({ length: count }, (_, i) => line(i)).join("\n");
const pre = (language: string, code: string) =>
  `<pre><code class="language-${language}">${code.replaceAll("<", "&lt;")}</code></pre>`;

export const LISTINGS = {
  sql: lines(24, (i) => `SELECT o.* FROM orders_${i} o WITH (UPDLOCK) WHERE o.total < ${i};`),
  /** Longer than any page. */
  csharp: lines(130, (i) => `    var row${i} = await db.Query<List<Order>>(sql, new { id = ${i} });`),
};

const section = (i: number) =>
  `<h2>Part ${i}</h2><p>${`Locks are taken in order, and step${i} shows why <em>that</em> matters. `.repeat(18)}` +
  `See <a href="/notes/${i}">note ${i}</a>.</p><ol><li>Open it</li><li>Call <code>Commit()</code></li></ol>`;

/** A programming article of over 20,000 characters. */
export const LONG_ARTICLE = [
  section(1),
  section(2),
  pre("sql", LISTINGS.sql),
  section(3),
  section(4),
  pre("csharp", LISTINGS.csharp),
  section(5),
  section(6),
  section(7),
  section(8),
  "<p>The very end.</p>",
].join("");
