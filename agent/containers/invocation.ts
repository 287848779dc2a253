import type { Launch } from '../processes/launcher.ts';
import { markVariable } from '../processes/process-tree.posix.ts';
import { TERMINAL_SET_UP } from '../processes/terminal.posix.ts';
import type { CommandSpec } from '../protocol/commands.ts';
import { runOptions } from '../protocol/containers.ts';
import { maskText } from '../protocol/masking/masker.ts';
import { patternsFor } from '../protocol/masking/policy.ts';
import { posixInvocation } from '../shell/invocation.posix.ts';
import type { Invocation } from '../shell/invocation.ts';

type Placement = NonNullable<CommandSpec['container']>;

/** The engine's command that runs a command in its container, and the variables that the engine must be given. */
export function engineInvocation(container: Placement, launch: Omit<Launch, 'onOutput'>): Invocation {
  const { engine, name, imageId } = container;
  const { argv, values } = posixInvocation(launch.command);
  const own = Object.entries(launch.env).filter(([variable, value]) => value !== container.env[variable]);
  const removed = Object.keys(container.env).filter((variable) => !Object.hasOwn(launch.env, variable));
  const variables = envOptions([...own, ...Object.entries(values)], launch.secrets ?? []);
  const options = [...variables.argv, ...(container.mounts.length > 0 ? [`--workdir=${launch.cwd}`] : [])];

  if (container.action === 'run') {
    // A list is given to the image's entrypoint, and a shell string takes its place.
    const [entrypoint, rest] =
      'shell' in launch.command ? [argv[0], argv.slice(1)] : [container.entrypoint, argv];
    const command = [...(entrypoint === undefined ? [] : [`--entrypoint=${entrypoint}`]), imageId, ...rest];
    // Docker has no way to remove a variable from an image.
    const emptied = removed.map((variable) => `--env=${variable}=`);
    return {
      argv: [engine, 'run', `--name=${name}`, ...runOptions(container), ...options, ...emptied, ...command],
      values: variables.values,
    };
  }

  const { usePty, stdinFile, stdinText, mark } = launch;
  const hasInput = stdinFile !== undefined || stdinText !== undefined;
  return {
    argv: [
      ...[engine, 'exec', ...options, `--env=${markVariable(mark)}=1`],
      ...(usePty ? ['--tty'] : hasInput ? ['--interactive'] : []),
      name,
      ...(usePty ? ['/bin/sh', '-c', `${TERMINAL_SET_UP}; exec "$@" <"$0"`, stdinFile ?? '/dev/tty'] : []),
      ...(removed.length > 0 ? ['env', ...removed.flatMap((variable) => ['-u', variable])] : []),
      ...argv,
    ],
    values: variables.values,
  };
}

/**
 * Every user of a machine can read a command line, so a value with a secret goes through the engine's own
 * environment. The others do not, since a variable such as PATH, HOME or DOCKER_HOST would steer the engine itself.
 */
function envOptions(variables: readonly [string, string][], secrets: readonly string[]): Invocation {
  const patterns = patternsFor(secrets);
  const options: Invocation = { argv: [], values: {} };
  for (const [name, value] of variables) {
    const isSecret = maskText(value, patterns) !== value;
    // Podman would take such a name for a pattern of the worker's variables.
    if (isSecret && name.endsWith('*')) throw new Error(`the variable "${name}" ends in "*". Rename it.`);
    options.argv.push(isSecret ? `--env=${name}` : `--env=${name}=${value}`);
    if (isSecret) options.values[name] = value;
  }
  return options;
}
