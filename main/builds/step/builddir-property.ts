import { posix, win32 } from 'node:path';
import type { BuildSetup, BuildVariables, BuildWorkers } from '../context.ts';

/**
 * Sets `builddir` to the builder's folder on the worker, in full. Only the worker knows that, so it is asked only for
 * a builder that uses the property, and not if `farm.yaml` gives it a value of its own.
 */
export async function setBuilddirProperty(
  { definition, properties, worker }: BuildSetup & BuildVariables & Pick<BuildWorkers, 'worker'>,
  signal: AbortSignal,
): Promise<void> {
  if (properties.builddir || !/%\(builddir[:)]/.test(JSON.stringify([definition.env, definition.steps])))
    return;
  const { baseDir } = await worker.facts(signal);
  const path = baseDir.startsWith('/') ? posix : win32;
  properties.builddir = { value: path.join(baseDir, definition.builddir), source: 'build' };
}
