// Text that changes while the entry stays the same: relative times and counters.
// The repeated groups capture, though nothing reads them. V8 copies a group that does not capture for each repeat, and
// every new worker thread would spend a fifth of a second on compiling these patterns.

const AMOUNT = String.raw`(?:\d+|an?|one|a few|few|several|eine[mr]|une?|una|uma?)`;
const UNIT = String.raw`(?:sec|se[kg]|min|hour|hr|heure|hora|or[ae]|stund|std|day|d[ií]a|tag|jour|giorn|week|woche|sem|settiman|mo|mes|mês|year|yr|jahr|an|año)\p{L}{0,7}\.?`;
const RELATIVE_TIME = [
  `(?:(?:about|over|almost|less than) )?(${AMOUNT} ?(?:${UNIT}|[smhdwy]),? ){1,2}(?:ago|fa|atrás)`,
  `(?:vor|il y a|hace|há) ${AMOUNT} ${UNIT}`,
  String.raw`\d+ \p{L}+ (?:назад|тому|temu|geleden|sedan|siden|önce)`,
  String.raw`\d+ ?(?:秒|分钟?|分鐘|小[时時]|時間|天|日|周|週間?|[个個ヶか]月|年)前|\d+ ?(?:초|분|시간|일|주|개월|년) ?전`,
  String.raw`(?:just now|moments ago|last (?:week|month|year)|today|yesterday|heute|gestern|aujourd['’]hui|hier|hoy|ayer|oggi|ieri|сегодня|вчера|今天|昨天)(?:,? (?:at |um |à |в )?\d\d?:\d\d(?: ?[ap]m)?)?`,
].join("|");
const COUNTED = String.raw`(?:comments?|repl(?:y|ies)|responses?|answers?|views?|reads|likes?|points?|(?:up)?votes?|hits|shares?|stars?|claps?|reactions?|downloads?|kommentare?|antworten|aufrufe|commentaires?|réponses?|vues?|comentarios?|comment[io]|комментари\p{L}+|просмотр\p{L}*|评论|阅读|浏览|댓글|조회)`;
const COUNTER = String.raw`(?:\d[\d,.]{0,12}[km]?|no|one) ?${COUNTED}|${COUNTED} ?[:：(] ?\d[\d,.]{0,12}[km]?\)?|\d+ min(?:ute)?s? read|(?:leave|add) a comment`;
const VOLATILE = `(?:${RELATIVE_TIME}|${COUNTER})`;

const word = (pattern: string): string => String.raw`(?<![a-zà-ÿ\d])(?:${pattern})(?![a-zà-ÿ])`;
const ANY_RELATIVE_TIME = new RegExp(word(RELATIVE_TIME), "iu");
const ANY_VOLATILE = new RegExp(word(VOLATILE), "iu");
const ALL_VOLATILE = new RegExp(
  String.raw`^\P{L}{0,3}?(?:(?:posted|published|updated|released|edited):? )?((?:${VOLATILE}|\d+ ?[mhdw])[ ·•|,)\]]*){1,4}$`,
  "iu",
);
const AT_AN_END = new RegExp(
  String.raw`(?: ?[(\[]| [-–—·•|] |, (?=\d)|(?<=[.!?…]) )(?:(?:posted|published|updated|released) )?${VOLATILE}[)\]]?$|^[(\[]?${VOLATILE}(?:[)\]] | [-–—·•|] )| \d+ (?:second|minute|hour|day|week)s? ago$| \[\d{1,3}\]$`,
  "iu",
);

export const hasRelativeTime = (text: string): boolean => ANY_RELATIVE_TIME.test(text);
export const hasVolatile = (text: string): boolean => ANY_VOLATILE.test(text);
/** Whether a text is nothing but relative times and counters. */
export const isVolatile = (text: string): boolean => text.length < 80 && ALL_VOLATILE.test(text);

/** Removes what is set off at either end, as in `Title (3 comments)`. Inside a sentence, such words are the author's. */
export function withoutVolatile(text: string): string {
  let rest = text;
  for (let round = 0; round < 4 && AT_AN_END.test(rest); round++) rest = rest.replace(AT_AN_END, "");
  return rest;
}
