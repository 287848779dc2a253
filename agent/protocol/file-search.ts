/** Globs, in a form that needs no glob library. Paths use `/`. */
export interface FileSearch {
  /** The globs as they were written, for messages. */
  written?: string;
  include: Glob[];
  /** Regular expressions for paths to leave out. */
  exclude: string[];
  /** For a command's `collect`: whether the files that it left untouched are sent too. */
  takesUntouched?: boolean;
}

export interface Glob {
  /** The part before the first wildcard: a folder, or without wildcards the whole path. */
  base: string;
  /** A regular expression for the path below `base`. */
  pattern: string;
  /** How many levels below `base` a match can lie. 0 for `base` itself, and null for any. */
  depth: number | null;
  /** Names of folders that are not entered. */
  skip: string[];
}
