import type { Command } from "commander";
import { nearest } from "../../src/text/nearest.ts";

/** Ends the program with status 1, naming the command that was probably meant. */
export function refuseCommand(program: Command, typed: string): never {
  const meant = nearest(typed, [...program.commands.map((command) => command.name()), "version"]);
  const suggestion = meant && ` Did you mean feedkeep ${meant === "version" ? "--version" : meant}?`;
  const toRun = /^(run|start|serve)$/i.test(typed) ? " To run the bot, give no command." : "";
  return program.error(`There is no command “${typed}”.${toRun || suggestion || ""}`);
}
