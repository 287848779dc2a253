import { readFile, stat } from 'node:fs/promises';
import { versionOf } from '../../../agent/protocol/installation.ts';
import { messageOf } from '../../errors/user-error.ts';

interface AgentBundle {
  bytes: Buffer;
  version: string;
}

/** What to install for one worker, and where. */
export interface Installation {
  agent: AgentBundle;
  worker: string;
  /** The worker's `baseDir` as farm.yaml has it, or null for the default. */
  baseDir: string | null;
  /** The name of the agent's state folder. */
  stateName: string;
}

let latest: { key: string; bundle: Promise<AgentBundle> } | undefined;

/** All workers share one copy while the file is unchanged, since a thousand of them may connect at once. */
export async function readAgentBundle(file: string): Promise<AgentBundle> {
  try {
    const { size, ctimeMs } = await stat(file);
    const key = `${size} ${ctimeMs} ${file}`;
    if (latest?.key !== key)
      latest = { key, bundle: readFile(file).then((bytes) => ({ bytes, version: versionOf(bytes) })) };
    return await latest.bundle;
  } catch (error) {
    latest = undefined;
    throw new Error(`Headrace cannot read its agent (${messageOf(error)}). Build or install it again.`, {
      cause: error,
    });
  }
}

/** Where a worker builds unless `baseDir` says otherwise. */
export function usualBaseDir(worker: string): string {
  return `~/headrace/${worker}`;
}

/** The rest of a path that starts at `~`, or null. */
export function belowHome(path: string): string | null {
  return path === '~' || path.startsWith('~/') ? path.slice(2) : null;
}
