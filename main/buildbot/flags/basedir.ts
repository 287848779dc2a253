import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { UserError } from '../../errors/user-error.ts';
import { findHome } from '../../files/home.ts';

/** Lets a command take the home as its argument, as Buildbot's do. */
export function withBasedir(command: Command, { mayBeNew = false } = {}): Command {
  return command
    .argument('[basedir]', 'the same as --home')
    .hook('preAction', ({ args: [basedir], parent }) => {
      if (basedir === undefined) return;
      const { folder, config } = findHome(basedir);
      const { home } = command.optsWithGlobals<{ home?: string }>();
      if (home !== undefined && findHome(home).folder !== folder)
        throw new UserError('invalid', `Give either --home or the folder ${basedir}, not both.`);
      const theirs = join(folder, 'master.cfg');
      if (!existsSync(config) && existsSync(theirs))
        throw new UserError(
          'invalid',
          `${folder} holds Buildbot's configuration. Convert it first, with: headrace import ${theirs} > ${config}`,
        );
      if (!mayBeNew && !existsSync(folder))
        throw new UserError(
          'missing',
          `There is no folder ${folder}. Make a home there with "headrace init ${basedir}".`,
        );
      parent?.setOptionValue('home', folder);
    });
}
