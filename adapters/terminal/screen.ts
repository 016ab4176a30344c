import type { Input } from "../../src/chat/bot.ts";
import type { Message } from "../../src/chat/message.ts";
import { printable, render } from "./render.ts";

/** Older controls are dropped, so that memory does not grow in a chat left open for weeks. */
const MAX_CONTROLS = 2000;

const HINT = "Type a command such as /feedkeep help, or a button's number or name. /quit leaves.";

/** Turns messages into text, and remembers their controls so that a number or a label can press one. */
export class Screen {
  private readonly controls = new Map<number, { label: string; input: Input }>();
  private last = 0;
  /** The number of the first control of the last message. */
  private firstOfLastMessage = 1;
  private lastWasAnswer = false;

  constructor(private readonly colour: boolean) {}

  /**
   * The channel's notice of a change comes just before or just after the answer to that change. So plain text from the
   * channel that follows an answer counts as part of it, and “undo” works in either order.
   */
  show(message: Message, from: "answer" | "channel" = "answer"): string {
    const isNotice = from === "channel" && message.blocks.every(({ kind }) => kind === "text");
    if (!(isNotice && this.lastWasAnswer)) this.firstOfLastMessage = this.last + 1;
    this.lastWasAnswer = from === "answer";
    return render(message, this.colour, (label, id, value) => {
      this.controls.set(++this.last, { label, input: { kind: "control", id, value } });
      this.controls.delete(this.last - MAX_CONTROLS);
      return this.last;
    });
  }

  /**
   * Parses a line as a command, as a control's number, or as the label of a control of the last message. Anything else
   * gives a sentence that says what to type.
   */
  read(line: string): Input | string {
    const [, name, text = ""] = /^\/(\S+)\s*(.*)$/s.exec(line) ?? [];
    if (name) return { kind: "typed", name, text };
    const byNumber = this.controls.get(Number(line));
    if (byNumber) return byNumber.input;
    const named = [...this.controls].filter(([, { label }]) => label.toLowerCase() === line.toLowerCase());
    const [number, latest] = named.at(-1) ?? [];
    if (!latest) return HINT;
    const label = printable(latest.label);
    const current = named.map(([at]) => at).filter((at) => at >= this.firstOfLastMessage);
    if (current.length === 1) return latest.input;
    if (current.length > 1)
      return `The last message has several “${label}”. Type the number of one: ${current.join(", ")}.`;
    return `The last message has no “${label}”. To press an earlier one, type its number: the latest is ${number}.`;
  }
}
