import { z } from 'zod';
import { confidential, list, text } from '../../model/options.ts';
import { locate } from '../git/git.ts';
import { branchFolders, type Layout, oneBranch } from './layout.ts';

/** Text that becomes an argument of a client, which must not take it for an option. */
export function word(): z.ZodType<string> {
  return text(z.string().regex(/^(?!-)\P{Cc}+$/u, 'expected one line that does not begin with "-"'));
}

export function addressWithoutPassword(): z.ZodType<string> {
  return word().refine(
    (address) => !/^(:\w[^:]*:|[\w+]+:\/\/)[^/:@]*:(?!\d+\/).*@/.test(address),
    'a password here would show in lists of processes. Put it in a secret, and name that in "password"',
  );
}

export function password(): z.ZodType<string | undefined> {
  return confidential().optional().meta({
    common: true,
    description:
      'The password, written as %(secret:name)s. Workers that check out the repository get it too.',
  });
}

export const login = {
  username: word().optional().meta({ common: true, description: 'The account to sign in with.' }),
  password: password(),
};

export interface Place {
  readonly url?: string;
  readonly baseUrl?: string;
  readonly defaultBranch?: string;
}

type Optional = z.ZodType<string | undefined>;

export function placeOptions(address = addressWithoutPassword): Record<keyof Place, Optional> {
  return {
    url: address()
      .optional()
      .meta({ common: true, description: 'A URL or a folder. Workers must be able to read it too.' }),
    baseUrl: address().optional().meta({
      common: true,
      description:
        'Use this instead of "url" if the address of each branch is this text followed by the branch\'s name.',
    }),
    defaultBranch: word()
      .optional()
      .meta({ common: true, description: 'The branch for builds that name none.' }),
  };
}

export const furtherBranches = list(word())
  .default([])
  .meta({ title: 'Other branches to poll', description: 'Any branch can be built on request.' });

export function checkPlace({ url, baseUrl }: Place, context: z.RefinementCtx): void {
  if (url === undefined && baseUrl === undefined)
    context.addIssue({
      code: 'custom',
      path: ['url'],
      message: 'give "url", or "baseUrl" for several branches',
    });
  if (url !== undefined && baseUrl !== undefined)
    context.addIssue({ code: 'custom', path: ['baseUrl'], message: 'give "url" or "baseUrl", but not both' });
}

/** Checks the options of a system in which each branch is a repository of its own. */
export function checkSeparateBranches(
  options: Place & { branches: string[] },
  context: z.RefinementCtx,
): void {
  checkPlace(options, context);
  if (options.baseUrl !== undefined && options.defaultBranch === undefined)
    context.addIssue({ code: 'custom', path: ['baseUrl'], message: 'add "defaultBranch", to follow this' });
  if (options.baseUrl === undefined && options.branches.length > 0)
    context.addIssue({
      code: 'custom',
      path: ['branches'],
      message: 'these are folders below "baseUrl". Set that',
    });
}

export function layoutOf({ url = '', baseUrl, defaultBranch }: Place, home: string): Layout {
  if (baseUrl === undefined) return oneBranch(locate(url, home), defaultBranch ?? null);
  return branchFolders(locate(baseUrl, home), defaultBranch ?? '');
}
