import { join } from 'node:path';
import { isMainThread } from 'node:worker_threads';
import { runBridge } from './bridge.ts';
import { runWriterThread } from './caches/write-files.ts';
import { runDaemon } from './daemon/daemon.ts';
import { messageOf } from './errors.ts';
import { farmFolder } from './files/farm-folder.ts';
import { runLightBridge } from './light-bridge.ts';
import { farmIdOf, IN_HOME, MARKER, STATE_ROOT } from './protocol/installation.ts';
import { runTask } from './tasks.ts';

const ROLES = ['connect', 'hand-over', 'daemon'];

async function main([, script, role, baseDir, name, ...flags]: string[]): Promise<void> {
  if (!script || !baseDir || !name || !role || !ROLES.includes(role))
    throw new Error(`Usage: agent.cjs ${ROLES.join('|')} BASE_DIR NAME [${IN_HOME}]`);

  const stateDir = join(baseDir, STATE_ROOT, name);
  // A socket's path may be only about 100 bytes long, so it is named from inside its folder.
  process.chdir(stateDir);

  const daemonArguments = [script, 'daemon', baseDir, name, ...flags];
  if (role === 'connect') await runBridge(daemonArguments);
  else if (role === 'hand-over') await runLightBridge(daemonArguments);
  else {
    const farmDir = flags.includes(IN_HOME) ? baseDir : farmFolder(baseDir, farmIdOf(name));
    await runDaemon({ script, baseDir, farmDir, stateDir });
  }
}

// Electron's fs would take a build's `out.asar` for a folder.
Object.assign(process, { noAsar: true });

const [, , role, task = ''] = process.argv;
if (!isMainThread) runWriterThread();
else if (role === 'task') void runTask(task);
else
  main(process.argv).catch((error: unknown) => {
    console.error(error);
    process.stdout.write(`\n${MARKER} failed ${messageOf(error)}\n`, () => process.exit(1));
  });
