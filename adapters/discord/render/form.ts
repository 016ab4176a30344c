import {
  type APIComponentInLabel,
  type APIModalInteractionResponseCallbackData,
  ComponentType,
  TextInputStyle,
} from "discord.js";
import type { Field, Form } from "../../../src/chat/form.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { POSTABLE_TYPES } from "../directory/resources.ts";
import { label, renderChoices } from "./controls.ts";
import { plainLine } from "./truncate.ts";

const MAX_FIELDS = 5;
const MAX_VALUE = 4000;

/** Discord words the submit button itself. */
export function renderForm({ id, title, fields }: Form): APIModalInteractionResponseCallbackData {
  return {
    custom_id: id,
    title: label(title, 45),
    components: fields.slice(0, MAX_FIELDS).map((field) => ({
      type: ComponentType.Label,
      label: label(field.label, 45),
      description: plainLine(field.hint ?? "", 100) || undefined,
      component: renderField(field),
    })),
  };
}

function renderField(field: Field): APIComponentInLabel {
  const required = field.required ?? false;
  const base = { custom_id: field.name, required };
  const picker = { ...base, min_values: required ? 1 : 0 };
  switch (field.kind) {
    case "text": {
      // Discord refuses a form whose present value is longer than its limit.
      const limit = Math.min(Math.max(field.maxLength ?? MAX_VALUE, field.value?.length ?? 0), MAX_VALUE);
      return {
        ...base,
        type: ComponentType.TextInput,
        style: field.multiline ? TextInputStyle.Paragraph : TextInputStyle.Short,
        max_length: limit,
        value: truncate(field.value ?? "", limit) || undefined,
        placeholder: plainLine(field.placeholder ?? "", 100) || undefined,
      };
    }
    case "choice":
      return {
        ...picker,
        type: ComponentType.StringSelect,
        options: renderChoices(field.choices, field.value),
      };
    case "channel":
      return { ...picker, type: ComponentType.ChannelSelect, channel_types: [...POSTABLE_TYPES] };
    case "person":
      return { ...picker, type: ComponentType.UserSelect };
    case "file":
      return { ...picker, type: ComponentType.FileUpload, max_values: 1 };
  }
}
