import { Tokenizer } from "htmlparser2";

export type Attributes = Record<string, string | undefined>;

/** A callback that returns true ends the walk. */
interface Visitor {
  open?(name: string, attributes: Attributes, selfClosing: boolean): boolean | undefined;
  close?(name: string): boolean | undefined;
  text?(text: string): boolean | undefined;
}

/** Visits tags and decoded text in order. It keeps no stack, so it takes linear time however deep the nesting. */
export function walkHtml(html: string, visitor: Visitor): void {
  let [tag, name, value] = ["", "", ""];
  let attributes: Attributes = {};
  let stopped = false;
  const stopIf = (done: boolean | undefined): void => {
    if (!done) return;
    stopped = true;
    tokenizer.pause();
  };
  const ignore = (): void => {};
  const tokenizer: Tokenizer = new Tokenizer(
    // Without entities to look for, it passes over text several times as fast.
    { decodeEntities: html.includes("&") },
    {
      onopentagname(start, end) {
        tag = html.slice(start, end).toLowerCase();
        attributes = {};
      },
      onattribname(start, end) {
        name = html.slice(start, end).toLowerCase();
        value = "";
      },
      onattribdata(start, end) {
        value += html.slice(start, end);
      },
      onattribentity(code) {
        value += String.fromCodePoint(code);
      },
      onattribend() {
        attributes[name] ??= value;
      },
      onopentagend: () => stopIf(stopped || visitor.open?.(tag, attributes, false)),
      onselfclosingtag: () => stopIf(stopped || visitor.open?.(tag, attributes, true)),
      onclosetag: (start, end) => stopIf(stopped || visitor.close?.(html.slice(start, end).toLowerCase())),
      ontext: (start, end) => stopIf(stopped || (start >= 0 && visitor.text?.(html.slice(start, end)))),
      ontextentity: (code) => stopIf(stopped || visitor.text?.(String.fromCodePoint(code))),
      oncdata: ignore,
      oncomment: ignore,
      ondeclaration: ignore,
      onprocessinginstruction: ignore,
      onend: ignore,
    },
  );
  tokenizer.write(html);
  if (!stopped) tokenizer.end();
}
