import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, open, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { withBasedir } from '../../../buildbot/flags/basedir.ts';
import { Client } from '../../../client/client.ts';
import { findMaster } from '../../../client/find-master.ts';
import { InvalidConfig } from '../../../config/invalid-config.ts';
import { UserError } from '../../../errors/user-error.ts';
import type { Home } from '../../../files/home.ts';
import { address } from '../../arguments.ts';
import { homeOf } from '../../connect.ts';
import { loadConfig } from '../../load-config.ts';

const STOP_TIMEOUT_MS = 60_000;
const STOP_CHECK_MS = 25;

/** `start`, `stop` and `restart`. `entry` is the CLI's own file. */
export function addLifecycle(program: Command, entry: string): void {
  const withListen = (command: Command): Command =>
    command.option(
      '--listen <host:port>',
      'the address to listen on; port 0 picks a free port',
      (text) => (address(text), text),
    );

  withListen(withBasedir(program.command('start')))
    .description('run the master in the background')
    .action((_basedir, { listen }: { listen?: string }, command: Command) =>
      start(homeOf(command), entry, listen),
    );
  withBasedir(program.command('stop'))
    .description('stop the master; running commands continue, and their builds resume at the next start')
    .action((_basedir, _options, command: Command) => stop(homeOf(command)));
  withListen(withBasedir(program.command('restart')))
    .description('stop the master and start it again, unless farm.yaml has errors')
    .action(async (_basedir, { listen }: { listen?: string }, command: Command) => {
      // The running master still has the last good configuration, and a new one would have none.
      const loaded = await loadConfig(homeOf(command).config);
      if (!loaded.ok) throw new InvalidConfig(loaded.errors);
      await stop(homeOf(command));
      await start(homeOf(command), entry, listen);
    });
}

async function start(home: Home, entry: string, listen: string | undefined): Promise<void> {
  const earlier = await findMaster(home);
  const failure = earlier
    ? undefined
    : await launch(home, [entry, 'serve', '--home', home.folder, ...(listen ? ['--listen', listen] : [])]);
  const master = await findMaster(home);
  if (!master) throw new UserError('failed', failure || `The master did not start. See ${home.log}.`);

  console.log(
    `The master is ${earlier ? 'already ' : ''}running at ${master.url} (pid ${master.pid}). See it with "headrace open".`,
  );
  const { configErrors } = await new Client(master).get('/farm');
  if (configErrors.length > 0) throw new InvalidConfig(configErrors);
}

/** Resolves when the master answers, or with what it said if it ended before that. */
async function launch(home: Home, args: string[]): Promise<string> {
  await mkdir(home.folder, { recursive: true, mode: 0o700 });
  const errorFile = join(home.folder, 'master.stderr');
  const errors = await open(errorFile, 'w', 0o600);
  const child = spawn(process.execPath, args, {
    cwd: home.folder,
    detached: true,
    windowsHide: true,
    stdio: ['ignore', 'ignore', errors.fd, 'ipc'],
  });
  await Promise.race([once(child, 'message'), once(child, 'exit')]);
  await errors.close();
  if (child.connected) child.disconnect();
  child.unref();
  return (await readFile(errorFile, 'utf8')).trim();
}

async function stop(home: Home): Promise<void> {
  const master = await findMaster(home);
  if (!master) {
    console.log(`No master is running in ${home.folder}.`);
    return;
  }
  await new Client(master).post('/farm/shutdown', {});
  const { tryLock } = await import('../../../store/database/home-lock.ts');
  // The lock is the last thing that a master lets go of.
  let lock;
  for (let waited = 0; !(lock = tryLock(home.lock)); waited += STOP_CHECK_MS) {
    if (waited > STOP_TIMEOUT_MS)
      throw new UserError('failed', `The master (pid ${master.pid}) has not ended. See ${home.log}.`);
    await sleep(STOP_CHECK_MS);
  }
  lock.release();
  console.log('The master has stopped.');
}
