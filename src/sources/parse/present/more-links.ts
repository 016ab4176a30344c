// A "more" link is known in any language by where it stands and leads, and in common languages also by its words.
import { canonicalLink, resolveLink } from "../../../text/url/links.ts";
import { type Anchor, anchorsIn } from "./anchors.ts";

/** A link further down than this is beyond any summary. */
const MAX_LENGTH = 6000;
const MAX_LABEL = 60;
const PHRASES = [
  "(?:read|view|see) (?:more|(?:the )?(?:entire|full|whole|complete|rest of the) (?:post|article|story|entry))|continue reading|keep reading|full (?:story|article)",
  "weiterlesen|mehr (?:lesen|erfahren)|(?:ganzen )?(?:artikel|beitrag) lesen|zum artikel|lire (?:la suite|plus|l[’']article)|en savoir plus|continuer la lecture",
  "leer más|ver más|(?:seguir|sigue|continuar) leyendo|le(?:ia|r) mais|continuar? (?:lendo|a ler)|continue lendo|leggi (?:tutto|di più)|continua a leggere|lees (?:meer|verder)|verder lezen",
  "läs mer|les mer|læs mere|lue lisää|czytaj (?:dalej|więcej)|číst (?:dále|více)|celý článek|tovább olvasom|citește mai mult|devamını oku|baca selengkapnya|xem thêm|đọc tiếp",
  "читать (?:далее|дальше|полностью)|подробнее|читати далі|διαβάστε περισσότερα|اقرأ المزيد|ادامه مطلب|קרא עוד|और पढ़ें|อ่านต่อ|続きを読む|もっと見る|阅读全文|阅读更多|查看全文|继续阅读|閱讀全文|繼續閱讀|더 ?보기|계속 읽기",
].join("|");
const LABEL = new RegExp(
  `^\\P{L}{0,6}(?:${PHRASES}|more|mehr|weiter|suite|más|mais|meer|więcej|далее|更多)\\P{L}{0,6}$`,
  "iu",
);
/** The class or the fragment by which generators mark such a link. */
const MARKED =
  /^<a\s[^<>]*(?:class=["'][^"'<>]{0,200}\b(?:(?:read|excerpt)[-_]?more|more[-_]?(?:link|tag))|#more(?:-\d+)?["'])/i;
const TRAILING_PHRASE = new RegExp(`(?<=[.!?…。！？\\]]) ?[[(]?(?:${PHRASES})[ .…:→»›>)\\]]{0,8}$`, "iu");
/** The end of a sentence or of a paragraph, and then only tags and signs. */
const AFTER_SENTENCE =
  /(?:[.!?…。！？؟।\]]|&hellip;|&#8230;|<\/?(?:p|div|br|li|hr)\b[^<>]*>)(?:[\s[(»›→"”]|&#?\w+;|<[^<>]*>)*$/i;
const BEFORE_BREAK = /^(?:[\s.…»›→)\]]|&#?\w+;|<\/(?:span|em|strong|b|i|small)>)*(?:$|<\/?(?:p|div|br|hr|img|td)\b)/i;
/** Matches wherever a link is followed by `BEFORE_BREAK`, and spares reading the links inside sentences. */
const MAY_END_BLOCK = /<\/a>[\s.…»›→)\]]{0,200}(?:$|[<&])/i;

/** The start of a body without the links that only lead on to the rest. The body itself when it has none. */
export function withoutMoreLinks(body: string, link: string | null, title: string | null): string {
  const html = body.slice(0, MAX_LENGTH);
  if (!MAY_END_BLOCK.test(body.slice(0, MAX_LENGTH + 200))) return body;
  const leadsToEntry = ({ href }: Anchor): boolean => {
    const target = link && resolveLink(href.replace(/#(?:more|read|cut|continue)[\w-]*$/i, ""), link);
    return Boolean(link && target) && canonicalLink(target ?? "") === canonicalLink(link ?? "");
  };
  let [output, copied] = ["", 0];
  for (const anchor of anchorsIn(html)) {
    const { text, start, end } = anchor;
    const rest = BEFORE_BREAK.exec(body.slice(end, end + 200))?.[0];
    if (rest === undefined || !text || (title ? text.replace(title, "") : text).length > MAX_LABEL) continue;
    // The frozen summary knows an aggregator's footer by these.
    if (/^\[(?:link|comments)\]$/.test(text)) continue;
    const standsApart = AFTER_SENTENCE.test(html.slice(Math.max(0, start - 200), start));
    const isMore = LABEL.test(text)
      ? standsApart || /^\P{Ll}/u.test(text)
      : (standsApart || MARKED.test(html.slice(start, end)) || /^\p{Lu}\p{Ll}+(?: \p{Ll}+){1,2}$|[»›→]$/u.test(text)) &&
        /(?:^|>)\s*[^\s<]/.test(html.slice(0, start)) &&
        leadsToEntry(anchor);
    if (!isMore) continue;
    output += html.slice(copied, start).replace(/[[(]$/, "");
    copied = end + (/^[^<]*/.exec(rest)?.[0].length ?? 0);
  }
  return copied === 0 ? body : output + body.slice(copied);
}

/** A summary without the words of a "more" link that the feed gave as plain text. */
export function withoutMorePhrase(summary: string): string {
  const tail = summary.slice(-50);
  const found = TRAILING_PHRASE.exec(tail);
  return found ? summary.slice(0, found.index - tail.length) : summary;
}
