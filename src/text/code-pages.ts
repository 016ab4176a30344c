import iconv from "iconv-lite";

interface Script {
  encodings: string[];
  /** The commonest characters outside ASCII, and about what share of all such characters they make up. */
  common: string;
  share: number;
  latin?: true;
}

const PUNCTUATION = "‘’“”„–—…«»€°©®·•\u00a0";
const CJK_PUNCTUATION = "，。、：！？「」（）";
const SCRIPTS: Script[] = [
  { encodings: ["windows-1252"], common: "àáâãäåæçèéêëíîïñóôõöøùúûüßœ¿¡£ºª™", share: 1, latin: true },
  { encodings: ["windows-1250", "iso-8859-2"], common: "ąćęłńóśźż", share: 1.05, latin: true },
  { encodings: ["windows-1250", "iso-8859-2"], common: "áčďéěíňóřšťúůýžľôäćđ", share: 1.05, latin: true },
  { encodings: ["windows-1254"], common: "çğıöşüâİ", share: 1.05, latin: true },
  { encodings: ["windows-1251", "koi8-r", "ibm866"], common: "оеаинтсрвлкі", share: 0.7 },
  { encodings: ["windows-1253"], common: "αοιετνσςηρκυάίέό", share: 0.75 },
  { encodings: ["windows-1255"], common: "יוהלמרתאבש", share: 0.72 },
  { encodings: ["windows-1256"], common: "اليمونرتبةعد", share: 0.72 },
  { encodings: ["windows-874"], common: "านรอกเงมยลวดทสต่้ัีิ", share: 0.75 },
  {
    encodings: ["shift_jis", "euc-jp"],
    common: `のにはをたがでてとしれさいうかなるますっんもらりこンースルトイラ日${CJK_PUNCTUATION}`,
    share: 0.45,
  },
  {
    encodings: ["gb18030", "big5"],
    common: `的一是不了在人有我他这這个個们們中来來上大为為和国國地到以说說时時要就出会會可也你对對生能新文年${CJK_PUNCTUATION}`,
    share: 0.3,
  },
  { encodings: ["euc-kr"], common: "이다의는에을를하가고지한로기서은사도리자대시어인수니스일", share: 0.4 },
];

export function decodeAs(bytes: Buffer, encoding: string): string {
  // Node's own decoder gets windows-1252 wrong, and iconv-lite lacks the stateful encodings.
  return iconv.encodingExists(encoding) ? iconv.decode(bytes, encoding) : new TextDecoder(encoding).decode(bytes);
}

/** The encoding of text that is not Unicode: one of those `named`, unless another reads far more like a language. */
export function likeliestEncoding(sample: Buffer, named: string[]): string {
  const claimed = named.map(legacyName).filter((name) => name !== null);
  // A few characters prove nothing against a name.
  if (claimed.length === 1 && claimed[0] && sample.filter((byte) => byte > 0x7f).length < 12) return claimed[0];
  let best = { encoding: "windows-1252", score: 0 };
  for (const encoding of new Set([...claimed, ...SCRIPTS.flatMap(({ encodings }) => encodings)])) {
    const text = decodeAs(sample, encoding);
    const own = SCRIPTS.filter(({ encodings }) => encodings.includes(encoding));
    const fit = Math.max(...(claimed.includes(encoding) ? SCRIPTS : own).map((script) => likeness(text, script)));
    // Servers name Latin-1 by default. Any other name was somebody's choice.
    const trust = claimed.includes(encoding) ? (encoding === "windows-1252" ? 0.35 : 0.7) : 0;
    const score = (own.length === 0 ? Math.max(fit, 0.5) : fit) + trust;
    if (score > best.score) best = { encoding, score };
  }
  return best.encoding;
}

/** As browsers read a label: Latin-1 means windows-1252, and GB2312 means GBK. */
function legacyName(label: string): string | null {
  let name = label;
  try {
    name = new TextDecoder(label).encoding;
  } catch {
    // iconv-lite knows some labels that browsers do not.
  }
  if (name === "gbk") return "gb18030";
  return /^(?:utf|ucs|base64|hex)/i.test(name) || !iconv.encodingExists(name) ? null : name;
}

/** About 1 for text in that script, and near 0 for text decoded wrongly. */
function likeness(text: string, { common, share, latin }: Script): number {
  let [hits, total] = [0, 0];
  for (const { 0: run, index } of text.matchAll(/[^\0-\x7f]+/g)) {
    total += run.length;
    // Accents come a few at a time, and other scripts do not stand inside Latin words.
    const inWord = /[a-z]/i.test(text.charAt(index - 1) + text.charAt(index + run.length));
    if (latin ? run.length > 3 : inWord && run.length < 3) continue;
    for (const character of run) {
      if (character === "\ufffd") hits -= 2;
      else if (common.includes(latin && character !== "İ" ? character.toLowerCase() : character)) hits++;
      else if (latin && PUNCTUATION.includes(character)) hits++;
    }
  }
  return Math.min(1, hits / (total || 1) / share);
}
