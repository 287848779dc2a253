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

/**
 * Long work that the agent does as a command, `agent.cjs task NAME`, so that it can be stopped and outlasts a master.
 * A task reads its request as JSON from stdin, and prints its result as JSON, unless that is null. If it fails, the
 * last line of stderr says why. Paths start at the command's folder.
 */
interface Tasks {
  findTools(request: ToolsRequest): FoundTools;
  /** `inUse` has the prefixes of running builds, which must not be deleted. */
  installTools(request: ToolsRequest & { inUse: string[] }): null;
}

export type Task = keyof Tasks;
export type TaskRequest<T extends Task> = Parameters<Tasks[T]>[0];
export type TaskResult<T extends Task> = ReturnType<Tasks[T]>;
