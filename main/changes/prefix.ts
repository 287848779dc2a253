import type { z } from 'zod';
import { text } from '../model/options.ts';

export const prefixOption: z.ZodType<string | undefined> = text()
  .optional()
  .describe('A folder, such as trunk/, to strip from each path. Files outside it are ignored.');

/**
 * Narrows a change to the files in a folder, and names them from there. Gives nothing if all are elsewhere.
 * A change that names no file is kept, since nothing says that it is elsewhere.
 */
export function underPrefix<Change extends { readonly files: readonly string[] }>(
  change: Change,
  prefix = '',
): (Change & { files: string[] }) | undefined {
  const folder = prefix.replace(/^\/+|\/+$/g, '');
  if (folder === '' || change.files.length === 0) return { ...change, files: [...change.files] };
  const files = change.files
    .map((file) => file.replace(/^\/+/, ''))
    .filter((file) => `${file}/`.startsWith(`${folder}/`))
    // The folder's own properties may change, as svn:externals do.
    .map((file) => file.slice(folder.length + 1) || '.');
  return files.length > 0 ? { ...change, files } : undefined;
}
