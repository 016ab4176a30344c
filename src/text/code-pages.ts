import iconv from "iconv-lite";

interface Script {
  encodings: string[];
  /** The script's commonest non-ASCII characters, and the share of its non-ASCII text that they make up. */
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

/** Guesses the encoding of non-Unicode text. The `labels` that it came with win unless another scores far higher. */
export function guessEncoding(sample: Buffer, labels: string[]): string {
  const declared = labels.map(legacyEncodingOf).filter((name) => name !== null);
  // A few non-ASCII bytes are too little evidence to overrule the label.
  if (declared.length === 1 && declared[0] && sample.filter((byte) => byte > 0x7f).length < 12) return declared[0];
  let best = { encoding: "windows-1252", score: 0 };
  for (const encoding of new Set([...declared, ...SCRIPTS.flatMap(({ encodings }) => encodings)])) {
    const text = decodeAs(sample, encoding);
    const scripts = SCRIPTS.filter(({ encodings }) => encodings.includes(encoding));
    const match = Math.max(
      ...(declared.includes(encoding) ? SCRIPTS : scripts).map((script) => scriptScore(text, script)),
    );
    // Servers declare Latin-1 by default, so that label earns a smaller bonus than one that somebody chose.
    const bonus = declared.includes(encoding) ? (encoding === "windows-1252" ? 0.35 : 0.7) : 0;
    const score = (scripts.length === 0 ? Math.max(match, 0.5) : match) + bonus;
    if (score > best.score) best = { encoding, score };
  }
  return best.encoding;
}

/** The encoding that browsers take a label for: Latin-1 means windows-1252. Null for Unicode and unknown labels. */
function legacyEncodingOf(label: string): string | null {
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
function scriptScore(text: string, { common, share, latin }: Script): number {
  let [hits, total] = [0, 0];
  for (const { 0: run, index } of text.matchAll(/[^\0-\x7f]+/g)) {
    total += run.length;
    // Skip implausible runs: Latin text has few accents in a row, and other scripts do not occur inside Latin words.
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
