import { createHash } from 'node:crypto';

/** The folder under `baseDir` that holds one state folder for each farm and worker. */
export const STATE_ROOT = '.headrace';

/** A state folder is named by the farm's id, a hyphen and the worker's name. */
export function farmIdOf(stateName: string): string {
  return stateName.replace(/-.*/s, '');
}

/** The agent's last argument where `baseDir` is the farm's home, in which it works whoever was there before. */
export const IN_HOME = '--in-home';

/** The agent's file in the state folder. An upgrade replaces it, which does not disturb a daemon that has loaded it. */
export const AGENT_FILE = 'agent.cjs';

/** Starts each line that is meant for the master before frames flow. Other lines are a shell's chatter. */
export const MARKER = '::headrace::';

/** On an on-demand instance, names the file through which the daemon says that it has a master. */
export const LIFELINE_VARIABLE = 'HEADRACE_LIFELINE';

export function versionOf(agent: Buffer): string {
  return createHash('sha256').update(agent).digest('hex');
}
