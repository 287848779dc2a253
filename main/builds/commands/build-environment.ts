import type { Setting, SettingPart } from '../../../agent/protocol/commands.ts';
import type { BuildEnvironment } from '../../model/build-environment.ts';

/**
 * Merges a command's variables with those from the build's set-up steps. The command's own take precedence, and can
 * refer to the others as `${NAME}`.
 */
export function inBuildEnvironment(
  { os, path = [], variables = {} }: BuildEnvironment,
  own: Readonly<Record<string, Setting>>,
): Record<string, Setting> {
  const resolve = (part: SettingPart): SettingPart =>
    (typeof part !== 'string' && Object.hasOwn(variables, part.variable) && variables[part.variable]) || part;
  const env: Record<string, Setting> = { ...variables };
  for (const [name, setting] of Object.entries(own)) {
    const isList = setting !== null && typeof setting !== 'string';
    env[name] = isList ? { items: setting.items.map((item) => item.map(resolve)) } : setting;
  }
  if (path.length === 0) return env;

  const name = Object.keys(env).findLast((each) => (os === 'win32' ? each.toUpperCase() : each) === 'PATH');
  const rest = name === undefined ? { items: [[{ variable: 'PATH' }]] } : env[name];
  const items = typeof rest === 'string' ? [[rest]] : (rest?.items ?? []);
  return { ...env, [name ?? 'PATH']: { items: [...path.map((folder) => [folder]), ...items] } };
}
