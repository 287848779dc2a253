/** Stands between the names of a test's parents in its suite. */
export const SUITE_SEPARATOR = ' › ';
/** The most that is kept of each parent's name, since it is repeated in the suite of every subtest. */
export const MAX_PARENT_LENGTH = 1000;
