/** Letters in no order, on which a pattern such as `/[a-m].{400}[#%]/` meets a new DFA state at every character. */
export function slowText(length: number, seed: number): string {
  let state = seed + 1;
  const letter = () => {
    state = (state * 16807) % 2147483647;
    return String.fromCharCode(97 + (state % 26));
  };
  return `# ${Array.from({ length }, letter).join("")} ${"z".repeat(410)}`;
}
