import type { Readable } from 'node:stream';
import type { CopyOptions } from '../../agent/protocol/requests.ts';

/** The files to copy. Paths use `/` and are taken literally, so fill placeholders first. */
export interface Transfer {
  /** Files, folders and globs. Each must match something. */
  readonly src: readonly string[];
  /** The new name of one file or folder. For globs, for several, or if it ends in `/`, the folder to put them in. */
  readonly dest?: string;
  /** Where paths on the worker start, relative to the builder's folder. `build` by default. */
  readonly workdir?: string;
  /** In bytes, for all files together. 4 GiB by default for an upload. */
  readonly maxSize?: number;
  /** Such as `0o644`. By default the umask decides, and only the executable bit is carried over. */
  readonly mode?: number;
}

export interface ArtifactDownload extends Transfer {
  /**
   * The build that triggered this build, the builds that a dependent scheduler waited for, or the builds that this
   * build needs.
   */
  readonly from: 'parent' | 'upstream' | 'needs';
  /** Downloads only the artifacts of this builder. */
  readonly builder?: string;
}

export interface Transferred {
  readonly files: number;
  readonly bytes: number;
  /** How many things were neither files nor folders. */
  readonly leftOut: number;
}

/** Files on the worker. Paths use `/` and are relative to the builder's folder. */
export interface WorkerFiles {
  readonly name: string;
  remove(path: string): Promise<void>;
  copy(from: string, to: string, options?: CopyOptions): Promise<void>;
  /**
   * Brings a folder to the tree in a gzipped ustar or pax archive, which lists each folder before its content. The
   * file `list` remembers what came from there, so that the next call deletes what its archive lacks, and no more.
   */
  unpack(archive: string, to: string, list: string): Promise<void>;
  /** `open` may be called again after a lost connection. */
  write(path: string, open: () => Readable): Promise<void>;
  diskUsageKiB(path: string): Promise<number>;
  /** Copies files to the master, where paths start at the farm's home. */
  upload(transfer: Transfer & { readonly dest: string }): Promise<Transferred>;
  /** Copies files from the master. */
  download(transfer: Transfer): Promise<Transferred>;
}

/** Files that are kept with a build. Without `dest`, they keep their paths in both directions. */
export interface BuildArtifacts {
  upload(transfer: Transfer): Promise<Transferred>;
  download(transfer: ArtifactDownload): Promise<Transferred>;
}
