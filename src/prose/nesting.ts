/** Parsers slow down with the square of the depth, and browsers stop nesting at 512. No article comes near. */
const MAX_DEPTH = 400;

export class NestingError extends Error {}

/** A parser's handlers for opening and closing an element, which stop it with `NestingError`. */
export function depthGuard(): { enter(): void; leave(): void } {
  let depth = 0;
  return {
    enter() {
      if (++depth > MAX_DEPTH) throw new NestingError(`its elements are nested more than ${MAX_DEPTH} deep`);
    },
    leave() {
      depth--;
    },
  };
}
