import type { Span } from "../src/chat/message.ts";
import { nearest } from "../src/text/nearest.ts";
import { truncate } from "../src/text/truncate.ts";
import { type Command, Refusal } from "./command.ts";
import { suggestCommand, suggestOption } from "./misspelling.ts";

const CLOSING_QUOTES: Record<string, string> = { '"': '"”', "“": '”"', "”": '”"', "„": '“”"', "'": "'’", "‘": "’'" };

interface TypedOptions {
  values: Record<string, string>;
  /** A sentence about a word that was not read as an option, but may have been meant as one. */
  remark?: string;
}

/** Finds the command that `/name text` means, and reads its options: `first name:value other:"two words"`. */
export function readTyped(
  commands: readonly Command[],
  name: string,
  text: string,
): { command: Command } & TypedOptions {
  const direct = commands.find((command) => command.name === name.toLowerCase());
  if (direct) return { command: direct, ...readOptions(direct, text) };
  const [, word = "", rest = ""] = /^\s*(\S*)(.*)$/s.exec(text) ?? [];
  const command = commands.find((command) => command.name === `${name} ${word || "help"}`.toLowerCase());
  if (command) return { command, ...readOptions(command, rest) };
  const suggestion = commands.find((command) => [word.toLowerCase(), `feedkeep ${name}`].includes(command.name));
  if (suggestion) throw new Refusal(["That command is ", { kind: "command", name: suggestion.name }, "."]);
  const groups = commands.flatMap((command) => command.name.split(" ").slice(0, -1));
  const known = groups.includes(name.toLowerCase());
  const meant = suggestCommand(commands, nearest(name, groups) ? word || "help" : name);
  const help: Span[] = [" ", { kind: "command", name: "feedkeep help" }, " lists them all."];
  throw new Refusal([
    `There is no command “${truncate(known ? word : name, 40)}”.`,
    ...(meant.length > 0 ? meant : help),
  ]);
}

export function exampleOf({ name, example }: Command): Span[] {
  return ["For example: ", { kind: "command", name, args: example }];
}

function readOptions(command: Command, text: string): TypedOptions {
  const values: Record<string, string> = {};
  let remark: string | undefined;
  const names = command.options.map((option) => option.name);
  let name = command.options.find((option) => option.kind !== "file")?.name;
  let rest = text.trim();
  while (rest) {
    const [label = "", word = ""] = /^([a-z][\w-]*):\s*/i.exec(rest) ?? [];
    if (names.includes(word.toLowerCase())) {
      name = word.toLowerCase();
      rest = rest.slice(label.length);
      if (name in values) throw new Refusal(`The option “${name}” is given twice.`, exampleOf(command));
      values[name] = "";
      // An option that is left empty must not swallow the next one.
      if (names.some((other) => rest.toLowerCase().startsWith(`${other}:`)) && /\s$/.test(label)) continue;
    } else if (
      !name ||
      (word && (name in values || name === "channel") && !rest.startsWith(`${word}://`) && !isFreeText(command, name))
    ) {
      const options =
        names.length > 0
          ? `The options are: ${names.join(", ")}. Text with a colon needs quotes.`
          : "This command takes none.";
      throw new Refusal(
        `There is no option “${truncate(word || rest, 40)}”.${suggestOption(command, word)} ${options}`,
        exampleOf(command),
      );
    } else if (word && !/^[:/]/.test(rest.slice(word.length + 1)) && suggestOption(command, word)) {
      remark = `There is no option “${word}”, so I took it as text.${suggestOption(command, word)}`;
    } else if (name === "channel" && !(name in values) && names.length > 1 && !/^<?#/.test(rest)) {
      remark = `Without an option's name, I took that as a channel. An option is typed as in ${command.example}`;
    }
    const token = nextToken(rest, !values[name]);
    values[name] = `${values[name] ?? ""} ${token.text}`.trim();
    rest = rest.slice(token.length).trimStart();
  }
  return remark ? { values, remark } : { values };
}

/** In an optional first option, such as a search, `std::vector` is part of the value, not an unknown option. */
function isFreeText({ options: [first] }: Command, name: string): boolean {
  return first?.name === name && first.kind === "text" && !first.required;
}

/** The next word, or a quoted string if the quotes enclose the option's whole value. */
function nextToken(text: string, startsValue: boolean): { text: string; length: number } {
  const closers = startsValue ? CLOSING_QUOTES[text.charAt(0)] : undefined;
  const end = closers ? text.slice(1).search(new RegExp(`[${closers}](?=\\s+[\\w-]+:|\\s*$)`)) : -1;
  if (end >= 0) return { text: text.slice(1, end + 1), length: end + 2 };
  const word = /^\S*/.exec(text)?.[0] ?? "";
  return { text: word, length: word.length };
}
