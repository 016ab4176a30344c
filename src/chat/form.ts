import type { Choice } from "./message.ts";

interface Labelled {
  name: string;
  /** At most 45 characters. */
  label: string;
  /** At most 100 characters. */
  hint?: string;
  required?: boolean;
}

/** Each field comes back as a string, empty when left blank; a `file` comes back as an attachment. */
export type Field = Labelled &
  (
    | {
        kind: "text";
        value?: string;
        placeholder?: string;
        multiline?: boolean;
        maxLength?: number;
        /** The value may be a `/regular expression/`, which the terminal chat must not take for a command. */
        takesPattern?: boolean;
      }
    | { kind: "choice"; choices: Choice[]; value?: string }
    /** Comes back as the id of a channel or account in the caller's server. */
    | { kind: "channel" | "person" }
    | { kind: "file" }
  );

export interface Form {
  /** Names the action that receives the form, like a control's id. */
  id: string;
  /** Slack shows 24 characters. */
  title: string;
  submit: string;
  /** One to five. */
  fields: Field[];
}

export interface Attachment {
  name: string;
  size: number;
  read(): Promise<Uint8Array>;
}
