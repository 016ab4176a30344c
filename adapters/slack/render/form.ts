import type { InputBlock, InputBlockElement, ModalView } from "@slack/web-api";
import type { Field, Form } from "../../../src/chat/form.ts";
import { truncate } from "../../../src/text/truncate.ts";
import { renderChoice } from "./controls.ts";
import { MAX_TEXT, plainTextElement } from "./text.ts";

export function renderForm(form: Form): ModalView {
  return {
    type: "modal",
    callback_id: form.id,
    title: plainTextElement(form.title, 24),
    submit: plainTextElement(form.submit, 24),
    close: plainTextElement("Cancel", 24),
    blocks: form.fields.filter((field) => !("choices" in field) || field.choices.length > 0).map(renderField),
  };
}

function renderField(field: Field): InputBlock {
  return {
    type: "input",
    block_id: field.name,
    label: plainTextElement(field.label, 2000),
    optional: !field.required,
    element: { ...renderInput(field), action_id: field.name },
    ...(field.hint && { hint: plainTextElement(field.hint, 2000) }),
  };
}

function renderInput(field: Field): InputBlockElement {
  switch (field.kind) {
    case "text": {
      const max = Math.min(field.maxLength ?? MAX_TEXT, MAX_TEXT);
      return {
        type: "plain_text_input",
        multiline: field.multiline,
        max_length: max,
        ...(field.value && { initial_value: truncate(field.value, max) }),
        ...(field.placeholder && { placeholder: plainTextElement(field.placeholder, 150) }),
      };
    }
    case "choice": {
      const options = field.choices.slice(0, 100).map(renderChoice);
      return { type: "static_select", options, initial_option: options.find(({ value }) => value === field.value) };
    }
    case "channel":
      return { type: "conversations_select", filter: { include: ["public", "private"] } };
    case "person":
      return { type: "users_select" };
    case "file":
      return { type: "file_input", max_files: 1 };
  }
}
