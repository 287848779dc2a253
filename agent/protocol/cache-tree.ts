/**
 * One line of a tree, which lists what a cache holds, each folder before its content. A path begins with the number
 * of its root, in the order of the `root` lines, so no name in a tree says by itself where to write.
 */
export type TreeLine =
  | [kind: 'root', pathFromWorkdir: string]
  /** The files name this builder's folder, and so work in no other. */
  | [kind: 'boundTo', builddir: string]
  | [kind: 'folder', path: string, mode: number, mtimeMs: number]
  | [kind: 'file', path: string, mode: number, mtimeMs: number, size: number, hash: string]
  | [kind: 'link', path: string, target: string]
  /** A link whose target was an absolute path in the builder's folder. The target is given from that folder. */
  | [kind: 'innerLink', path: string, target: string]
  | [kind: 'hardLink', path: string, earlierPath: string];

export const MAX_CACHE_FILES = 500_000;
export const MAX_TREE_BYTES = 256 * 1024 ** 2;

/** SHA-256, which names each file of a store, and each tree. */
export const HASH = /^[\da-f]{64}$/;
export const HASH_BYTES = 32;
