import { expect, it } from "vitest";
import { plainText } from "../../src/text/plain-text.ts";

it("gives the whole text of an article, a line for each paragraph", () => {
  expect(
    plainText("<h1>A</h1><p>b<i>c</i> &amp; d<script>x</script></p><table><tr><td>e</td><td>f</td></tr></table>"),
  ).toBe("A\nbc & d\ne f");
  expect(plainText(`<p>${"<div>".repeat(100_000)}deep`)).toBe("deep");
});
