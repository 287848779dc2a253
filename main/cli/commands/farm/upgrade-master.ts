import type { Command } from 'commander';
import { withBasedir } from '../../../buildbot/flags/basedir.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Home } from '../../../files/home.ts';
import { homeOf } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';

export function addUpgradeMaster(program: Command): void {
  const command = withBasedir(program.command('upgrade-master'))
    .description('upgrade the database without starting the master, and check farm.yaml')
    .action(async () => {
      const home = homeOf(command);
      console.log(await upgrade(home));
      const loaded = await loadConfig(home.config);
      if (!loaded.ok) throw new InvalidConfig(loaded.errors);
      console.log(`${home.config} is valid.`);
    });
}

async function upgrade(home: Home): Promise<string> {
  const [{ checkDatabase }, { migrations }, { tryLock }, { openStore }] = await Promise.all([
    import('../../../upkeep/lost-database.ts'),
    import('../../../store/database/migrations.ts'),
    import('../../../store/database/home-lock.ts'),
    import('../../../store/store.ts'),
  ]);
  const format = await checkDatabase(home);
  if (format === 0) return 'There is no database yet.';
  if (format === migrations.length) return 'The database is up to date.';

  const lock = tryLock(home.lock);
  if (!lock)
    throw new UserError(
      'conflict',
      'An older master is running. Use "headrace restart", which upgrades too.',
    );
  try {
    openStore(home.database, () => undefined).close();
  } finally {
    lock.release();
  }
  return `The database is upgraded. The old one is in ${home.backups}.`;
}
