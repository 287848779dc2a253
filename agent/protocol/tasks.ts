import type { FileSearch } from './file-search.ts';
import type { Constraint } from './tool-versions.ts';

export interface WantedTool {
  name: string;
  constraints: Constraint[];
}

export interface ToolsRequest {
  tools: WantedTool[];
  /** False if the worker's own programs will be out of the build's reach, as in a container. */
  mayUseOwn: boolean;
  /** The file to which the master sends micromamba, if the worker has none. */
  micromamba: string;
}

export type FoundTools =
  | {
      state: 'ready';
      /** `program` is given for a tool that is the worker's own. */
      tools: { name: string; version: string; program?: string }[];
      /** The folder of those that were installed. */
      prefix?: string;
      path: string[];
      variables: Record<string, string>;
    }
  | { state: 'missing'; hasMicromamba: boolean };

/** A use of the worker's store of caches. Its paths, and those of its transfers, are absolute. */
export interface StoreUse {
  store: string;
  /** The trees that the master has. The worker deletes its others. */
  trees: string[];
}

interface CachedPaths {
  paths: FileSearch;
  builddir: string;
}

/**
 * Long work that the agent does as a command, `agent.cjs task NAME`, so that it can be stopped and outlasts a master.
 * A task reads its request as JSON from stdin, and prints its result as JSON, unless that is null. If it fails, the
 * last line of stderr says why. Paths start at the command's folder.
 */
interface Tasks {
  findTools(request: ToolsRequest): FoundTools;
  /** `inUse` has the prefixes of running builds, which must not be deleted. */
  installTools(request: ToolsRequest & { inUse: string[] }): null;

  hashFiles(request: { files: FileSearch }): string;
  /** `folder` holds the archives of actions. An archive's age counts from when it was sent. */
  pruneArchives(request: { folder: string; maxAgeMs: number; maxBytes: number }): null;
  hashKeyFiles(request: { files: FileSearch }): { hash: string; count: number };
  saveCache(request: StoreUse & CachedPaths & { maxSize: number }): { tree: string; files: number };
  /** `wants` is a file of hashes. */
  packCache(request: { store: string; wants: string; pack: string }): null;
  unpackCache(request: StoreUse & { tree: string; pack: string }): null;
  /** If the store lacks files, their hashes are written to `wants`, and nothing is restored. */
  restoreCache(request: CachedPaths & { store: string; tree: string; wants: string }): {
    lacks: 'tree' | 'files' | null;
  };

  /**
   * Brings `folder` to a tree that is in `store`, with the files of `pack`. The hashes of the files that it still lacks
   * are written to `wants`. Once it lacks none, the store is deleted. The file `record` remembers what came from trees.
   */
  syncFolder(request: {
    tree: string;
    store: string;
    folder: string;
    record: string;
    wants: string;
    pack?: string;
  }): { isWhole: boolean };

  /**
   * `putAwayKept` and `bringBackKept` run in the builder's folder. `previousBuild` is the number of the last other
   * build there.
   */
  putAwayKept(request: { workdir: string; previousBuild: number }): null;
  bringBackKept(request: {
    workdir: string;
    paths: string[];
    build: number;
    /** The build's own level of trust, and then those above it. */
    levels: string[];
    isClean: boolean;
    /** The folder of the builder's branches, with the number of its latest build, unless that is running. */
    branchFolder: { builddir: string; idleSince: number | null };
  }): null;
}

export type Task = keyof Tasks;
export type TaskRequest<T extends Task> = Parameters<Tasks[T]>[0];
export type TaskResult<T extends Task> = ReturnType<Tasks[T]>;
