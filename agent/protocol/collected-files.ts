/**
 * Collected files travel as one log. A `header` chunk, which holds this as JSON, begins each file, and
 * `stdout` chunks carry its content.
 */
export interface FileHeading {
  path: string;
  state: 'fresh' | 'stale' | 'too large';
}

/** The most files that one command collects. The next is listed as too large, and ends the list. */
export const MAX_COLLECTED_FILES = 50_000;

/** The most bytes that one command collects. A file that does not fit is listed as too large. */
export const MAX_COLLECTED_BYTES = 256 * 1024 * 1024;
