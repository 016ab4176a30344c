import type { Input } from "../../src/chat/bot.ts";
import type { Message } from "../../src/chat/message.ts";
import { render } from "./render.ts";

/** The oldest are forgotten, so that a chat left open for weeks does not grow. */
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

  /** A label means the latest control that has it. */
  read(line: string): Input | null {
    const [, name, text = ""] = /^\/(\S+)\s*(.*)$/s.exec(line) ?? [];
    if (name) return { kind: "typed", name, text };
    const byLabel = [...this.controls.values()].findLast(({ label }) => label === line.toLowerCase());
    return (this.controls.get(Number(line)) ?? byLabel)?.input ?? null;
  }
}
