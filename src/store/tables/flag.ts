/** A boolean, which both engines store as an integer. */
export type Flag = 0 | 1;
