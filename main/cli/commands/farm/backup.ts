import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { homeOf } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';
import { print } from '../../terminal/output.ts';

/** `backup` and `restore`. They load SQLite on demand, so that the other commands start without it. */
export function addBackup(program: Command): void {
  const backup = program
    .command('backup [folder]')
    .description('copy the farm to a new folder, even while it runs')
    .option('--json', 'print JSON');
  backup.action(async (given: string | undefined) => {
    const { backUp } = await import('../../../upkeep/backup.ts');
    const { timeInName } = await import('../../../store/database/database-file.ts');
    const home = homeOf(backup);
    const sources: string[] = [];
    await loadConfig(home.config, (file) => sources.push(file));
    const made = await backUp(home, resolve(given ?? join(home.backups, timeInName(Date.now()))), sources);
    print(backup, made, () => `The backup is ${made.folder}\nLeft out: ${made.leftOut.join('; ')}.`);
  });

  const command = program
    .command('restore <folder>')
    .description('put a backup into a home in which no master runs')
    .option('--replace', "move the home's existing farm aside first");
  command.action(async (folder: string, { replace = false }: { replace?: boolean }) => {
    const { restore } = await import('../../../upkeep/restore.ts');
    const home = homeOf(command);
    const aside = await restore(resolve(folder), home, replace);
    console.log(`${home.folder} is restored, and paused. Look over its queue, then run "headrace resume".`);
    if (aside) console.log(`What it had before is in ${aside}`);
  });
}
