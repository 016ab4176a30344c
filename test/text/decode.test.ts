import iconv from "iconv-lite";
import { expect, it } from "vitest";
import { decodeText } from "../../src/text/decode.ts";

const RUSSIAN = "Сегодня в городе открылась новая библиотека, и читатели остались довольны.";
const declared = (encoding: string, text: string) => `<?xml version="1.0" encoding="${encoding}"?><t>${text}</t>`;

it.each(["utf-8", "utf-16le", "utf-16be", "utf-32le", "utf-32be"])(
  "reads %s with and without a byte-order mark",
  (encoding) => {
    const text = declared("iso-8859-1", "Grüße, 世界 😀");
    for (const addBOM of [true, false]) expect(decodeText(iconv.encode(text, encoding, { addBOM }))).toBe(text);
  },
);

it.each([
  ["windows-1252", "“Déjà vu” costs 5 € – naïve, señor"],
  ["windows-1250", "Zażółć gęślą jaźń, powiedział słoń"],
  ["iso-8859-2", "Příliš žluťoučký kůň běží přes šest řek"],
  ["windows-1254", "Bugün şehirde yeni bir kütüphane açıldı, yağmur yağdı"],
  ["windows-1251", RUSSIAN],
  ["koi8-r", RUSSIAN],
  ["windows-1253", "Σήμερα άνοιξε μια νέα βιβλιοθήκη στην πόλη και οι αναγνώστες είναι ευχαριστημένοι"],
  ["windows-1255", "היום נפתחה ספרייה חדשה בעיר והקוראים היו מרוצים מאוד"],
  ["windows-1256", "افتتحت اليوم مكتبة جديدة في المدينة وكان القراء سعداء"],
  ["shift_jis", "今日は町に新しい図書館ができたので、みんなで行ってみました。"],
  ["euc-jp", "今日は町に新しい図書館ができたので、みんなで行ってみました。"],
  ["gbk", "今天我们的城市有了一个新的图书馆，大家都很高兴。"],
  ["big5", "今天我們的城市有了一個新的圖書館，大家都很高興。"],
  ["euc-kr", "오늘 도시에 새로운 도서관이 문을 열어서 사람들이 기뻐했다"],
])("reads %s whether it is named rightly, wrongly or not at all", (encoding, words) => {
  for (const text of [declared(encoding, words), declared("utf-8", words), words]) {
    expect(decodeText(iconv.encode(text, encoding))).toBe(text);
  }
  expect(decodeText(iconv.encode(words, encoding), `text/xml; charset=${encoding}`)).toBe(words);
});

it("believes the declaration over a server's default", () => {
  const text = declared("windows-1251", RUSSIAN);
  expect(decodeText(iconv.encode(text, "windows-1251"), "text/xml; charset=ISO-8859-1")).toBe(text);
});

it("believes a named encoding when there is too little text to judge", () => {
  for (const [encoding, word] of [
    ["iso-8859-15", "5 €"],
    ["windows-1251", "Я"],
    ["iso-8859-1", "Þórð"],
    ["windows-1257", "Rīga"],
  ] as const) {
    expect(decodeText(iconv.encode(declared(encoding, word), encoding))).toBe(declared(encoding, word));
  }
});

it("reads a page by its meta tag", () => {
  const page = '<meta charset="windows-1257"><p>Rīga';
  expect(decodeText(iconv.encode(page, "windows-1257"))).toBe(page);
});

it("reads UTF-8 with Windows text pasted in, or cut inside a character", () => {
  const bytes = Buffer.concat([
    Buffer.from("<a>Grüße aus Köln, it"),
    Buffer.of(0x92),
    Buffer.from("s late"),
    Buffer.of(0xe2, 0x80),
    Buffer.from("</a>"),
  ]);
  expect(decodeText(bytes)).toBe("<a>Grüße aus Köln, it’s late</a>");
});

it("reads ISO-2022-JP", () => expect(decodeText(Buffer.from("\x1b$BF|K\\\x1b(B"))).toBe("日本"));
