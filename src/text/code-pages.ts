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
  if (declared.length === 1 && declared[0] && countNonAscii(sample.toString("latin1")) < 12) return declared[0];
  let best = { encoding: "windows-1252", score: 0 };
  for (const encoding of new Set([...declared, ...SCRIPTS.flatMap(({ encodings }) => encodings)])) {
    // The declared encodings come first, and without their bonus no other scores above 1.
    if (best.score >= 1 && !declared.includes(encoding)) break;
    const counts = countCharacters(decodeAs(sample, encoding));
    const scripts = SCRIPTS.filter(({ encodings }) => encodings.includes(encoding));
    const match = Math.max(
      ...(declared.includes(encoding) ? SCRIPTS : scripts).map((script) => scriptScore(counts, script)),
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

export function countNonAscii(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0x7f) count++;
  return count;
}

/** How often each non-ASCII character occurs in a place that is plausible for Latin text, and for other scripts. */
interface CharacterCounts {
  latin: Map<number, number>;
  other: Map<number, number>;
  total: number;
}

function countCharacters(text: string): CharacterCounts {
  const counts: CharacterCounts = { latin: new Map(), other: new Map(), total: 0 };
  const add = (to: Map<number, number>, start: number, end: number): void => {
    for (let at = start; at < end; at++) to.set(text.charCodeAt(at), (to.get(text.charCodeAt(at)) ?? 0) + 1);
  };
  for (const { 0: run, index } of text.matchAll(/[^\0-\x7f]+/g)) {
    const end = index + run.length;
    counts.total += run.length;
    // Latin text has few accents in a row, and other scripts do not occur inside Latin words.
    if (run.length <= 3) add(counts.latin, index, end);
    if (run.length >= 3 || !/[a-z]/i.test(text.charAt(index - 1) + text.charAt(end))) add(counts.other, index, end);
  }
  return counts;
}

/** About 1 for text in that script, and near 0 for text decoded wrongly. */
function scriptScore(counts: CharacterCounts, { common, share, latin }: Script): number {
  let hits = 0;
  for (const [code, count] of latin ? counts.latin : counts.other) {
    const character = String.fromCharCode(code);
    if (character === "\ufffd") hits -= 2 * count;
    else if (common.includes(latin && character !== "İ" ? character.toLowerCase() : character)) hits += count;
    else if (latin && PUNCTUATION.includes(character)) hits += count;
  }
  return Math.min(1, hits / (counts.total || 1) / share);
}
