import { z } from 'zod';
import type { Farm } from '../../model/farm.ts';
import type { OptionError } from '../../sdk/check.ts';
import type { Forge } from './forge.ts';
import { remoteOf } from './remote.ts';

interface TargetOptions {
  readonly repository?: string;
  readonly project?: string;
  readonly apiUrl?: string;
}

/** Where a reporter's statuses go. */
export interface Target {
  readonly project: string;
  readonly apiUrl: string;
  /** The project's address in the API. */
  readonly url: string;
}

const withUrl = z.object({ url: z.string() });

/** A reporter has one repository, so that its token never goes to the host of another. */
export function repositoryOf({ repositories }: Farm, { repository }: TargetOptions): string | undefined {
  return repository ?? (repositories.size === 1 ? [...repositories.keys()][0] : undefined);
}

/** What the options leave out is worked out from the repository's URL. */
export function targetOf(forge: Forge, farm: Farm, options: TargetOptions): Target | OptionError {
  const name = repositoryOf(farm, options);
  if (name === undefined) {
    const remedy =
      farm.repositories.size === 0 ? 'Add one under "repositories"' : 'Name one with "repository"';
    return { option: 'type', message: `it is not clear which repository to report on. ${remedy}` };
  }
  const remote = remoteOf(withUrl.safeParse(farm.repositories.get(name)?.options).data?.url ?? '');
  const apiUrl = options.apiUrl?.replace(/\/+$/, '') ?? (remote && forge.apiUrlOf(remote));
  const namesProject = remote !== undefined && apiUrl !== undefined && remote.path.length >= 2;
  const project = options.project ?? (namesProject ? forge.projectOf(remote, apiUrl) : undefined);
  if (apiUrl !== undefined && project !== undefined)
    return { project, apiUrl, url: apiUrl + forge.pathOf(project) };
  const lacking = [apiUrl ? [] : '"apiUrl"', project ? [] : '"project"'].flat().join(' and ');
  return {
    option: 'type',
    message: `the URL of ${name} does not say where it is on ${forge.name}. Give ${lacking}`,
  };
}
