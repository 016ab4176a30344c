/** Reads arguments such as `feedkeep curl feeds=200`: names from `programs`, and a count for any of `counts`. */
export function readArguments<Count extends string>(programs: readonly string[], counts: readonly Count[]) {
  const chosen: string[] = [];
  const given: Partial<Record<Count, number>> = {};
  for (const argument of process.argv.slice(2)) {
    const [, name, value] = /^(\w+)=([1-9]\d*)$/.exec(argument) ?? [];
    const count = counts.find((known) => known === name);
    if (count) given[count] = Number(value);
    else if (programs.includes(argument)) chosen.push(argument);
    else {
      const choices = [...programs, ...counts.map((known) => `${known}=NUMBER`)];
      console.error(`There is no argument “${argument}”. Choose from ${choices.join(", ")}.`);
      process.exit(1);
    }
  }
  return { programs: chosen, ...given };
}
