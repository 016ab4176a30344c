// The lower bound for a round in which nothing changed: conditional requests, and nothing else. Plain JavaScript, so that
// no loader adds to its cost. Usage: node bare-loop.js URL_FILE ETAG
import { readFileSync } from "node:fs";
import { request } from "undici";

const [urlFile = "", etag] = process.argv.slice(2);
const urls = readFileSync(urlFile, "utf8").split("\n");
const headers = { "if-none-match": etag };

async function work() {
  for (let url = urls.pop(); url; url = urls.pop()) {
    const { statusCode, body } = await request(url, { headers });
    await body.dump();
    if (statusCode !== 304) throw new Error(`Expected 304, got ${statusCode}`);
  }
}

await Promise.all(Array.from({ length: 8 }, work));
