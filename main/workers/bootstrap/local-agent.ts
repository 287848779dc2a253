import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { AGENT_FILE, IN_HOME, STATE_ROOT } from '../../../agent/protocol/installation.ts';
import { messageOf } from '../../errors/user-error.ts';
import { renameFile } from '../../files/rename-file.ts';
import type { Channel } from '../../sdk/transport.ts';
import { processChannel } from '../process-channel.ts';
import type { Installation } from './installation.ts';
import { lastingRuntime } from './lasting-runtime.ts';
import { localBaseDir } from './local-folder.ts';

/** Runs the agent on the master's own runtime, and from a copy, since an upgrade removes the app's files. */
export async function startLocalAgent(installation: Installation, home: string): Promise<Channel> {
  const baseDir = localBaseDir(installation, home);
  const stateDir = join(baseDir, STATE_ROOT, installation.stateName);
  const file = join(stateDir, AGENT_FILE);
  try {
    await mkdir(baseDir, { recursive: true });
    await mkdir(stateDir, { recursive: true, mode: 0o700 });
    await install(file, installation.agent.bytes);
  } catch (error) {
    throw new Error(`Cannot write to ${baseDir} (${messageOf(error)}). Set baseDir to a writable folder.`, {
      cause: error,
    });
  }
  const runtime = await lastingRuntime(process, home);
  const flags = baseDir === resolve(home) ? [IN_HOME] : [];
  return processChannel([runtime, file, 'connect', baseDir, installation.stateName, ...flags], {
    cwd: baseDir,
    // A build that makes or runs an AppImage of its own would be misled by the app's.
    env: {
      ELECTRON_RUN_AS_NODE: '1',
      ...(process.env.APPIMAGE && { APPIMAGE: undefined, APPDIR: undefined }),
    },
  });
}

async function install(file: string, bytes: Buffer): Promise<void> {
  const present = await readFile(file).catch(() => rm(file, { recursive: true, force: true }));
  if (present?.equals(bytes)) return;
  const draft = `${file}.${randomUUID()}`;
  await writeFile(draft, bytes);
  await renameFile(draft, file);
}
