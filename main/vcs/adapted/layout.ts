import { unescape } from 'node:querystring';
import { UserError } from '../../errors/user-error.ts';
import type { Origin } from '../../sdk/repository.ts';
import { withoutPasswords } from '../../text/passwords.ts';
import { isPlainPath } from '../../text/plain-path.ts';

/** Where a repository keeps its branches. */
export interface Layout {
  /** The address of the whole repository, without any password. */
  readonly address: string;
  /** Null where the only branch has no name. */
  readonly defaultBranch: string | null;
  /** Gives a branch's address, or throws if the layout can have no such branch. */
  locate(branch: string | null): string;
  /** The branch of a working folder that was checked out from `location`. */
  originOf(location: string, branches: readonly string[]): Origin;
}

/** All branches are at one address, and the client tells them apart by name. */
export function namedBranches(url: string, defaultBranch: string | null): Layout {
  return {
    address: withoutPasswords(url),
    defaultBranch,
    locate: () => url,
    originOf: (location) => ({ branch: defaultBranch, isSure: bare(location) === bare(url) }),
  };
}

/** A repository that is a single branch. `remedy` tells a user how to configure more branches. */
export function oneBranch(
  url: string,
  name: string | null,
  remedy = 'Give it "baseUrl" instead of "url"',
): Layout {
  const layout = namedBranches(url, name);
  return {
    ...layout,
    locate(branch) {
      if (branch === null || branch === name) return url;
      throw new UserError(
        'missing',
        `${layout.address} is one branch, so it has no branch "${branch}". ${remedy}.`,
      );
    },
  };
}

/** Each branch is a folder below `base`. `project` is the part of a branch to build. */
export function branchFolders(
  base: string,
  defaultBranch: string,
  { project, escape = (path) => path }: { project?: string; escape?: (path: string) => string } = {},
): Layout {
  const suffix = project ? `/${project}` : '';
  const top = base.replace(/\/*$/, '/');
  return {
    address: withoutPasswords(top),
    defaultBranch,
    locate(branch) {
      const name = branch ?? defaultBranch;
      // A client decodes a URL, in which %2e%2e would lead upwards.
      if (isPlainPath(name) && isPlainPath(unescape(name)) && !name.includes('...'))
        return top + escape(name + suffix);
      throw new UserError(
        'invalid',
        `"${name}" is no branch: it must be a folder below ${withoutPasswords(top)}.`,
      );
    },
    originOf(location, branches) {
      const [place, root] = [bare(location), bare(top)];
      if (`${root}/`.startsWith(`${place}/`)) {
        const remedy = 'Put a file named .buildbot-top in the top folder of the branch, and try from there.';
        throw new UserError(
          'invalid',
          `This folder holds all the branches of ${withoutPasswords(top)}. ${remedy}`,
        );
      }
      if (place.startsWith(`${root}/`) && place.endsWith(suffix))
        return { branch: place.slice(root.length + 1, place.length - suffix.length), isSure: true };
      // The developer may reach the same repository by another address.
      const longestFirst = branches.toSorted((one, other) => other.length - one.length);
      const likely = longestFirst.find((branch) => place.endsWith(`/${branch}${suffix}`));
      return { branch: likely ?? defaultBranch, isSure: false };
    },
  };
}

/** An address without its scheme, user and final slashes, which may differ between two addresses of one place. */
function bare(url: string): string {
  return unescape(url.replace(/^[\w+]+:\/\/([^/]*@)?/, '')).replace(/(?<!\/)\/+$/, '');
}
