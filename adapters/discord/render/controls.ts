import {
  type APIActionRowComponent,
  type APIApplicationCommandOptionChoice,
  type APIComponentInMessageActionRow,
  type APISelectMenuOption,
  ButtonStyle,
  ComponentType,
} from "discord.js";
import type { Choice, Control } from "../../../src/chat/message.ts";
import { plainLine } from "./truncate.ts";
import { embedUrl } from "./urls.ts";

export type Row = APIActionRowComponent<APIComponentInMessageActionRow>;

const MAX_CHOICES = 25;
const STYLES = { primary: ButtonStyle.Primary, danger: ButtonStyle.Danger, plain: ButtonStyle.Secondary } as const;

/**
 * Leaves out any control for which Discord would refuse the whole message. `ids` collects the custom ids used so far in
 * the message, which must be unique.
 */
export function renderRows(controls: Control[], ids: Set<string>): Row[] {
  const rows: Row[] = [];
  for (const control of controls) {
    if (control.kind !== "link" && (ids.has(control.id) || !isValue(control.id))) continue;
    const component = renderControl(control);
    if (!component) continue;
    if (control.kind !== "link") ids.add(control.id);
    const last = rows.at(-1)?.components ?? [];
    const joins = component.type === ComponentType.Button && last[0]?.type === ComponentType.Button && last.length < 5;
    if (joins) last.push(component);
    else rows.push({ type: ComponentType.ActionRow, components: [component] });
  }
  return rows;
}

function renderControl(control: Control): APIComponentInMessageActionRow | null {
  switch (control.kind) {
    case "button":
      return {
        type: ComponentType.Button,
        style: STYLES[control.style ?? "plain"],
        custom_id: control.id,
        label: label(control.label, 80),
        ...(control.emoji && { emoji: { name: control.emoji } }),
      };
    case "link": {
      const url = embedUrl(control.url, 512);
      return url ? { type: ComponentType.Button, style: ButtonStyle.Link, url, label: label(control.label, 80) } : null;
    }
    case "menu": {
      const options = renderChoices(control.choices);
      const placeholder = label(control.placeholder, 150);
      return options.length > 0
        ? { type: ComponentType.StringSelect, custom_id: control.id, placeholder, options }
        : null;
    }
  }
}

export function renderChoices(choices: Choice[], chosen?: string): APISelectMenuOption[] {
  return choices
    .filter(({ value }, index) => isValue(value) && choices.findIndex((other) => other.value === value) === index)
    .slice(0, MAX_CHOICES)
    .map((choice) => ({
      label: label(choice.label, 100),
      value: choice.value,
      description: plainLine(choice.description ?? "", 100) || undefined,
      ...(choice.value === chosen && { default: true }),
    }));
}

export function renderSuggestions(choices: Choice[]): APIApplicationCommandOptionChoice<string>[] {
  return renderChoices(choices).map(({ label, value }) => ({ name: label, value }));
}

/** Discord takes no empty label. */
export function label(text: string, max: number): string {
  return plainLine(text, max) || "…";
}

function isValue(text: string): boolean {
  return text.trim() !== "" && text.length <= 100;
}
