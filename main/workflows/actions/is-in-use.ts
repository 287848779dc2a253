import type { Repository } from '../../sdk/repository.ts';
import { repositoriesUsedIn } from './action-name.ts';

const LOCAL_ACTIONS = ['**/action.yml', '**/action.yaml'];
const MAX_FILE_BYTES = 1024 * 1024;

/**
 * Whether a repository's default branch uses `owner/name`, in one of the files of `globs` or in an action of its own.
 * The master's keys may open private repositories, so it fetches no others for an untrusted commit.
 */
export async function isInUse(
  wanted: string,
  repository: Repository,
  globs: readonly string[],
): Promise<boolean> {
  const tip = await repository.resolve({ branch: null, revision: null });
  for (const file of (await repository.files?.(tip, [...globs, ...LOCAL_ACTIONS])) ?? []) {
    const text = file.size > MAX_FILE_BYTES ? '' : (await file.read()).toString();
    if (repositoriesUsedIn(text).includes(wanted.toLowerCase())) return true;
  }
  return false;
}
