export const MAX_INFO_FILES = 16;
export const MAX_INFO_BYTES = 8192;

/** A machine's present load, memory and disk space. Sizes are in bytes. */
export interface Vitals {
  /** The average of the last minute. On Windows it counts busy CPUs, and is null at first and from an older agent. */
  load: number | null;
  memory: { free: number; total: number };
  /** The disk that holds `baseDir`. Null where it cannot be measured. */
  disk: { free: number; total: number } | null;
}

export interface Inventory {
  /** Such as "Debian GNU/Linux 12 (bookworm)". */
  system: string;
  /** `version` is null for a tool that is there, but did not tell it. */
  tools: { name: string; version: string | null }[];
  /** The text files in `<baseDir>/info`. */
  info: { name: string; text: string; isCut: boolean }[];
}
