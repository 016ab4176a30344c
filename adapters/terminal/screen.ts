import type { Input } from "../../src/chat/bot.ts";
import type { Message } from "../../src/chat/message.ts";
import { render } from "./render.ts";

/** Older controls are dropped, so that memory does not grow in a chat left open for weeks. */
const MAX_CONTROLS = 2000;

/** Turns messages into text, and remembers their controls so that a number or a label can press one. */
export class Screen {
  private readonly controls = new Map<number, { label: string; input: Input }>();
  private last = 0;

  constructor(private readonly colour: boolean) {}

  show(message: Message): string {
    return render(message, this.colour, (label, id, value) => {
      this.controls.set(++this.last, { label: label.toLowerCase(), input: { kind: "control", id, value } });
      this.controls.delete(this.last - MAX_CONTROLS);
      return this.last;
    });
  }

  /** Parses a line as a command, or as a control's number or label. A label selects the latest control that has it. */
  read(line: string): Input | null {
    const [, name, text = ""] = /^\/(\S+)\s*(.*)$/s.exec(line) ?? [];
    if (name) return { kind: "typed", name, text };
    const byLabel = [...this.controls.values()].findLast(({ label }) => label === line.toLowerCase());
    return (this.controls.get(Number(line)) ?? byLabel)?.input ?? null;
  }
}
