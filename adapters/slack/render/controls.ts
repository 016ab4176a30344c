import type { ActionsBlockElement, PlainTextOption } from "@slack/web-api";
import type { Choice, Control } from "../../../src/chat/message.ts";
import { plainTextElement, webUrl } from "./text.ts";

/** Starts the id of a link button. Slack reports presses of those too, and they need no answer. */
export const LINK_ACTION = "#link-";

export function renderControls(controls: Control[]): ActionsBlockElement[] {
  const elements = controls.flatMap(renderControl);
  return elements
    .filter(({ action_id }, index) => elements.findIndex((other) => other.action_id === action_id) === index)
    .slice(0, 25);
}

function renderControl(control: Control, index: number): ActionsBlockElement[] {
  switch (control.kind) {
    case "button": {
      const label = control.emoji ? `${control.emoji} ${control.label}` : control.label;
      return [{ type: "button", action_id: control.id, text: plainTextElement(label, 75), style: control.style }];
    }
    case "link": {
      const url = webUrl(control.url);
      return url
        ? [{ type: "button", action_id: LINK_ACTION + index, text: plainTextElement(control.label, 75), url }]
        : [];
    }
    case "menu": {
      const options = control.choices.slice(0, 100).map(renderChoice);
      const placeholder = plainTextElement(control.placeholder, 150);
      return options.length > 0 ? [{ type: "static_select", action_id: control.id, placeholder, options }] : [];
    }
  }
}

export function renderChoice({ label, value, description }: Choice): PlainTextOption {
  return {
    text: plainTextElement(label, 75),
    value,
    ...(description && { description: plainTextElement(description, 75) }),
  };
}
