import type { TryOptions } from '../../../buildbot/flags/try-aliases.ts';
import type { Client } from '../../../client/client.ts';
import { shortRevision } from '../../../model/source/revision.ts';
import type { WorkingCopy } from '../../../model/source/working-copy.ts';
import type { Job } from '../../../try/job.ts';
import type { Committed } from '../../../vcs/git/try/committed-work.ts';
import { plain } from '../../terminal/output.ts';

export type Work = Omit<Job, 'builders' | 'reason' | 'properties'>;

interface FolderOptions extends Partial<TryOptions> {
  /** Takes the work of a commit, in place of the folder's files. */
  readonly committed?: Committed;
}

export async function openFolder(options: FolderOptions): Promise<WorkingCopy> {
  const { openWorkingCopy } = await import('../../../vcs/working-copies.ts');
  const { vc, tryTopdir: topDir, tryTopfile: topFile, committed } = options;
  const copy = await openWorkingCopy('.', { vc, topDir, topFile });
  return committed
    ? (await import('../../../vcs/git/try/committed-work.ts')).committedWork(copy, committed)
    : copy;
}

/** Makes a patch of the working folder. The master cannot do that, since it may be on another machine. */
export async function readFolder(client: Client | undefined, options: FolderOptions): Promise<Work> {
  const copy = await openFolder(options);
  const clues = {
    repository: options.repository,
    system: copy.system,
    location: copy.location,
    branch: options.branch ?? copy.branch,
  };
  const found = client
    ? await client.post('/try/base', { ...clues, history: [...copy.history] })
    : { ...clues, base: await copy.newestPushed() };
  const withDraft = copy.draft(found.base, { untracked: options.untracked ?? true });
  const patch = await withDraft(async (draft) => {
    const files = await draft.files();
    if (!options.quiet) {
      const base = [found.repository, shortRevision(found.base)].filter(Boolean).join(' at ');
      console.error(`Trying on top of ${base}:${files.length > 0 ? '' : ' no changes'}`);
      for (const { status, path } of files) console.error(`  ${status.padEnd(10)}${plain(path)}`);
    }
    return draft.patch([]);
  });
  return { ...found, patch, level: 1 };
}
