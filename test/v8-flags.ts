/**
 * For the test workers and the programs that tests start. These run most code only a few times, so V8's optimising
 * compilers and frequent collections cost more than they give back.
 */
export const V8_FLAGS = [
  "--no-turbo-inlining",
  "--no-wasm-tier-up",
  "--no-wasm-dynamic-tiering",
  "--min-semi-space-size=16",
];
