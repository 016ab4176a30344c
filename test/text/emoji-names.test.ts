import { expect, it } from "vitest";
import { emojify } from "../../src/text/emoji-names.ts";

it.each([
  [":rocket::tada: :x: :100:", "🚀🎉 ❌ 💯"],
  [":+1: :thumbsup: :heart: :flag-no: :hash:", "👍 👍 ❤️ 🇳🇴 #️⃣"],
  [":v::skin-tone-2: :woman-running::skin-tone-6:", "✌🏻 🏃🏿‍♀️"],
  [":people_holding_hands::skin-tone-2-6:", "🧑🏻‍🤝‍🧑🏿"],
  ["Launch:rocket:, :rocket:Launch, :rocket::our-logo:", "Launch🚀, 🚀Launch, 🚀:our-logo:"],
  ["include::rocket: title=:fire: /(?::fire:|x)/", "include:🚀 title=🔥 /(?:🔥|x)/"],
])("reads %s", (named, emoji) => expect(emojify(named)).toBe(emoji));

it.each([
  "12:30:45 1:100: a:b:c a:b: key:link:value std::thread::spawn",
  ":our-logo: :constructor: :our-logo::skin-tone-2:",
  "/(?:x:)/ /(?i:bug:)/ /[[:alpha:]]/ /\\:x:/",
  "https://a.example/:rocket:/",
])("leaves %s alone", (text) => expect(emojify(text)).toBe(text));
