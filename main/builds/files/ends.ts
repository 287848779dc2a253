import type { Readable } from 'node:stream';
import type { Permissions, TreeEntry, TreeQuery } from '../../../agent/protocol/file-tree.ts';

/** Where a transfer's files come from. What it lists is not trusted. */
export interface Origin {
  /** Describes the origin, as in "in build on linux". It completes the message "Nothing matches x". */
  readonly where: string;
  list(query: TreeQuery): AsyncIterable<TreeEntry>;
  read(path: string, entry: TreeEntry): Readable;
}

export interface Target {
  /** The folder or file that the step's author named as `dest`. */
  readonly place: string;
  /** The name that the origin gave: a plain path below `place`, or an empty one. */
  readonly name: string;
}

/** Where a transfer's files go. A file appears whole or not at all, and putting it twice does no harm. */
export interface Destination {
  putFile(target: Target, open: () => Readable, permissions: Permissions): Promise<void>;
  putFolder(target: Target): Promise<void>;
}
