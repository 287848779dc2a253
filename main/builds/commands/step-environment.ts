import type { CommandSpec, Setting, WorkerFacts } from '../../../agent/protocol/commands.ts';
import type { StepEnvironment } from '../../model/views/builds/shell.ts';
import type { BuildSecrets } from '../../secrets/build-secrets.ts';
import { inBuilddir } from './command-spec.ts';

/**
 * A command's folder and variables, as they may be stored. A variable that has a secret anywhere in it loses its
 * whole value.
 */
export function stepEnvironmentOf(
  { workdir, env }: CommandSpec,
  { baseDir, searchPath }: WorkerFacts,
  secrets: BuildSecrets,
): StepEnvironment {
  const variables = Object.entries(env);
  const hidden = variables
    .filter(([, setting]) => secrets.mask(textOf(setting)) !== textOf(setting))
    .map(([name]) => name);
  return {
    folder: secrets.mask(inBuilddir(baseDir, workdir)),
    searchPath,
    env: Object.fromEntries(variables.map(([name, value]) => [name, hidden.includes(name) ? null : value])),
    secrets: hidden,
    withheld: secrets.sourceVariables,
  };
}

function textOf(setting: Setting): string {
  if (setting === null || typeof setting === 'string') return setting ?? '';
  return setting.items.map((item) => item.filter((part) => typeof part === 'string').join('')).join(':');
}
