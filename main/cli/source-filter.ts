import type { Command } from 'commander';
import { findLocalCommit } from './local-commit.ts';

/** The query that narrows a list of builds or problems. It has only the fields that were given. */
export type SourceFilter = Partial<Record<'repository' | 'branch' | 'revision', string>>;

export function withSourceFilter(command: Command): Command {
  return command
    .option('--repository <name>', 'only builds of this repository')
    .option('--branch <name>', 'only builds of this branch, or of a tag written as refs/tags/NAME')
    .option(
      '--commit [revision]',
      'only builds of this commit; with no value, the commit that is checked out here',
    );
}

/** Undefined if none of the options was given. */
export async function sourceFilterOf(command: Command): Promise<SourceFilter | undefined> {
  const { repository, branch, commit } = command.opts<SourceFilter & { commit?: string | true }>();
  const filter = {
    ...(repository && { repository }),
    ...(branch && { branch }),
    ...(commit && { revision: (await findLocalCommit(commit)).revision }),
  };
  return Object.keys(filter).length > 0 ? filter : undefined;
}
