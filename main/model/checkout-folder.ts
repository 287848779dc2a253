import { posix } from 'node:path';
import { UserError } from '../errors/user-error.ts';
import type { BuilderDefinition, Properties } from './farm.ts';
import { fill } from './template.ts';

/** Where a build checks out its own repository, from the builder's folder. Undefined if no step says so. */
export function checkoutFolderOf(
  { steps }: BuilderDefinition,
  repository: string | null,
  properties: Properties,
): string | undefined {
  const own = steps
    .filter(({ type }) => type === 'checkout')
    .map(({ options }) => options as { repository?: string; workdir?: string })
    .find((options) => (options.repository ?? repository) === repository);
  if (!own) return undefined;
  try {
    return posix.join(fill(own.workdir ?? 'build', properties).replaceAll('\\', '/'), '.').replace(/\/$/, '');
  } catch (error) {
    // The folder names a property that was never set, so the checkout has not run.
    if (error instanceof UserError) return undefined;
    throw error;
  }
}
