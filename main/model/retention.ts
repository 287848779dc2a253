/** How much to keep of one kind of thing. Whatever is past any one of the limits is deleted. */
export interface Limits {
  /** In seconds. */
  readonly maxAge?: number;
  readonly maxCount?: number;
  /** In bytes. */
  readonly maxSize?: number;
}

/** Caches always have a limit on their size. */
export type CacheLimits = Limits & { readonly maxSize: number };

export interface Retention {
  readonly builds?: Limits;
  readonly logs?: Limits;
  readonly artifacts?: Limits;
  readonly workFolders?: Limits;
  readonly caches: CacheLimits;
  /** In bytes. With less than this on the master's disk, builds wait. */
  readonly minFreeSpace: number;
}
