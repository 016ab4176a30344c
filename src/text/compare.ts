/** Made on first use, because that takes as long as loading dozens of modules. */
let collator: Intl.Collator | undefined;

/** Orders texts as a person would: whatever their case and accents, and with "9" before "10". */
export function compareNaturally(one: string, other: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(one, other);
}
