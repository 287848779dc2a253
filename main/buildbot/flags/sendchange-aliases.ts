import { type Command, Option } from 'commander';
import { readBuildbotOptions } from './buildbot-options.ts';
import { readRevisionFile } from './revision-file.ts';

export interface AliasedOptions {
  who?: string;
  username?: string;
  revision?: string;
  revision_number?: number;
  revision_file?: string;
}

/** The flags of "buildbot sendchange" that stand for `--who` and `--revision`. */
export function addSendchangeAliases(command: Command, parseNumber: (text: string) => number): void {
  command
    .addOption(new Option('--username <name>', 'as --who').conflicts('who'))
    .addOption(
      new Option('--revision_number <number>', 'the same as --revision, for a number')
        .argParser(parseNumber)
        .conflicts('revision'),
    )
    .addOption(
      new Option(
        '--revision_file <file>',
        'read the revision from a file, which may be a Darcs context',
      ).conflicts(['revision', 'revision_number']),
    );
}

/** A change's author and revision: from our own flags, or else from Buildbot's flags and `.buildbot/options`. */
export async function authorAndRevision(
  options: AliasedOptions,
): Promise<Pick<AliasedOptions, 'who' | 'revision'>> {
  return {
    who: options.who ?? options.username ?? (await readBuildbotOptions()).text('username'),
    revision: options.revision_file
      ? await readRevisionFile(options.revision_file)
      : (options.revision ?? options.revision_number?.toString()),
  };
}
