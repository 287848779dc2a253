import { existsSync, realpathSync } from 'node:fs';
import { homedir } from 'node:os';
import { isAbsolute, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { underPrefix } from '../changes/prefix.ts';
import type { Client } from '../client/client.ts';
import { explainedByMaster } from '../client/explain-missing.ts';
import { missingEntry } from '../errors/missing-entry.ts';
import { UserError } from '../errors/user-error.ts';
import { BRIEF_CHANGES, MAX_CHANGES_IN_PUSH } from '../model/source/change.ts';
import { isTag } from '../model/source/tag.ts';
import type { HookCall } from './system.ts';
import type { LocalRepository } from './systems.ts';

export interface HookOptions {
  readonly repository?: string;
  readonly send?: boolean;
  readonly branch?: string;
  readonly category?: string;
  readonly prefix?: string;
}

/**
 * The farm's repositories that a commit here may concern. A poll is the better report: it names branches as
 * `farm.yaml` does, and finds what an earlier hook could not tell. With none to poll, the commits are sent.
 */
export async function repositoriesToPoll(
  client: Client,
  { type, root }: LocalRepository,
  { repository, send }: HookOptions,
): Promise<string[]> {
  const { items } = await client.get('/repositories');
  const names = items.map(({ name }) => name);
  if (repository !== undefined && !names.includes(repository)) {
    const { message } = await explainedByMaster(client, missingEntry('repository', repository, names));
    throw new UserError('missing', `At ${client.url}, ${message}`);
  }
  if (send) return [];
  if (repository !== undefined) return [repository];
  const alike = items.filter((each) => each.type === type);
  const here = alike.filter(({ address }) => overlaps(address, root));
  return (here.length > 0 ? here : alike).map(({ name }) => name);
}

export async function notify(
  client: Client,
  local: LocalRepository,
  options: HookOptions,
  call: Pick<HookCall, 'args' | 'readInput'>,
): Promise<void> {
  const names = await repositoriesToPoll(client, local, options);
  if (names.length > 0) {
    await Promise.all(names.map((name) => client.post('/repositories/:name/poll', {}, { params: { name } })));
    return;
  }
  const { repository, branch, category, prefix } = options;
  const commits = await local.system.commits({ ...call, root: local.root, keepsPaths: prefix !== undefined });
  const changes = commits
    .flatMap(
      (commit) =>
        underPrefix(
          { ...commit, branch: isTag(commit.branch) ? commit.branch : (branch ?? commit.branch), category },
          prefix,
        ) ?? [],
    )
    .slice(-MAX_CHANGES_IN_PUSH);
  if (changes.length > 0) await client.post('/pushes', { repository, changes }, { query: BRIEF_CHANGES });
}

/** An address may name one branch of a repository, or the folder that holds several. */
function overlaps(address: string, root: string): boolean {
  try {
    const written = address.startsWith('file:')
      ? fileURLToPath(address)
      : address.replace(/^~(?=[/\\])/, homedir);
    if (!isAbsolute(written)) return false;
    const [one, other] = [existsSync(written) ? realpathSync(written) : resolve(written), root];
    return `${one}${sep}`.startsWith(other + sep) || other.startsWith(one + sep);
  } catch {
    return false;
  }
}
