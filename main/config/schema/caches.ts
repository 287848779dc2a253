import { z } from 'zod';
import { cachePathOf, PATH_HELP } from '../../model/cache-path.ts';
import { list, marked, oneOrMore, text } from '../../model/options.ts';

const MAX_PATHS = 100;
const TOO_MANY = `the limit is ${MAX_PATHS}. Name their folder instead`;

const name = z
  .string()
  .max(1024, 'the limit is 1,024 characters')
  .refine(
    (written) => !written.includes('%(secret:'),
    'a path is shown in the log, so it cannot hold a secret',
  );
const path = name.refine((written) => cachePathOf(written) !== undefined, PATH_HELP);
const isShort = (items: unknown[]): boolean => items.length <= MAX_PATHS;

export const cache = z
  .object({
    key: list(marked({ kind: 'template' }, name))
      .refine(isShort, TOO_MANY)
      .default([])
      .meta({
        common: true,
        description:
          "The files, folders and globs that the command's output depends on, such as a lock file.",
      }),
    paths: oneOrMore(marked({ kind: 'template' }, path))
      .refine(isShort, TOO_MANY)
      .describe(
        'The files and folders to cache, relative to the working folder. Globs work, and a leading "!" excludes.',
      ),
  })
  .optional()
  .describe(
    'Restores "paths" in place of running the command, if a build with the same key has passed this step.',
  );

export const keep = oneOrMore(
  text(
    path.refine((written) => !/^!|[*?]|%\(/.test(written), 'expected a plain name, with no glob or property'),
  ),
)
  .refine(isShort, TOO_MANY)
  .optional()
  .describe(
    "Folders in the checkout, such as a compiler's cache, that survive a clean checkout on the same worker.",
  );
