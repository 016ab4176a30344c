export type Variables = Record<string, string | undefined>;

/** What to type for one of our commands, or for the bot itself. In a clone, no `feedkeep` is on the path. */
export function invocation({ npm_command, npm_package_name }: Variables, command = ""): string {
  if (npm_command === "exec") return `npx feedkeep ${command}`.trim();
  if (npm_package_name === "feedkeep") return command ? `npm start -- ${command}` : "npm start";
  return `feedkeep ${command}`.trim();
}
