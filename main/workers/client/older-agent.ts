import type { CommandSpec } from '../../../agent/protocol/commands.ts';

/**
 * A command for the agent of an earlier release, which runs on until it is idle. That agent ignores `strict`, so a
 * POSIX script says it in its own text. cmd has no such command.
 */
export function forOlderAgent(spec: CommandSpec, os: string): CommandSpec {
  const { command } = spec;
  if (os === 'win32' || !('shell' in command) || !command.strict) return spec;
  return { ...spec, command: { shell: ['set -e; ', ...command.shell] } };
}
