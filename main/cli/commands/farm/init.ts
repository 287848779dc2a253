import type { Command } from 'commander';
import { withBasedir } from '../../../buildbot/flags/basedir.ts';
import { writeStarter } from '../../../config/starter.ts';
import { homeOf } from '../../connect.ts';

export function addInit(program: Command): void {
  const command = withBasedir(program.command('init'), { mayBeNew: true })
    .alias('create-master')
    .description("create a farm's home folder, with a starter farm.yaml")
    .option('--new-database', 'start again with no history; the old database and artifacts go to backups/');
  command.action(async (basedir: string | undefined, { newDatabase }: { newDatabase?: boolean }) => {
    const home = homeOf(command);
    const { config } = home;
    const isNew = await writeStarter(config);
    console.log(
      isNew
        ? `Wrote ${config}. Edit it, then run "headrace start${basedir ? ` ${basedir}` : ''}".`
        : `${config} is there already, and is kept.`,
    );
    if (!newDatabase) return;
    const { replaceDatabase } = await import('../../../upkeep/lost-database.ts');
    const aside = replaceDatabase(home);
    console.log(`${home.database} is new.${aside ? ` What the home had before is in ${aside}` : ''}`);
  });
}
