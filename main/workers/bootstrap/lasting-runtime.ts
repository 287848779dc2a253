import { createHash } from 'node:crypto';
import { createReadStream, existsSync } from 'node:fs';
import { copyFile, mkdir, readdir, rm, stat } from 'node:fs/promises';
import { dirname, extname, join, sep } from 'node:path';
import { renameFile } from '../../files/rename-file.ts';

/** What Electron loads from beside itself when it runs as Node. */
const COMPANIONS = /^(?:(?:lib)?ffmpeg\.(?:so|dll)|icudtl\.dat|.*snapshot.*\.bin)$/;

export interface Runtime {
  readonly execPath: string;
  readonly platform: NodeJS.Platform;
  readonly env: NodeJS.ProcessEnv;
  readonly versions: NodeJS.Dict<string>;
}

const copies = new Map<string, Promise<void>>();

/**
 * An executable on which the agent can outlive the app. An AppImage's files vanish when it quits, and
 * Windows' installer ends whatever runs from the app's folder, so there it is a copy in the home.
 */
export async function lastingRuntime(runtime: Runtime, home: string): Promise<string> {
  const { execPath, platform, env, versions } = runtime;
  const isMounted = env.APPDIR !== undefined && execPath.startsWith(env.APPDIR + sep);
  if (!versions.electron || !(isMounted || platform === 'win32')) return execPath;

  // The copy has a name of its own, since the installer also looks for processes by name.
  const copy = join(home, 'runtime', versions.electron, `headrace-agent${extname(execPath)}`);
  const copying = copies.get(copy) ?? copyRuntime(execPath, copy).finally(() => copies.delete(copy));
  copies.set(copy, copying);
  // Windows cannot replace a file that an agent is running from, and such a file evidently works.
  await copying.catch((error: unknown) => {
    if (!existsSync(copy)) throw error;
  });
  return copy;
}

/** The executable goes last, so that it is there only when the copy is complete. */
async function copyRuntime(original: string, copy: string): Promise<void> {
  const [source, target] = [dirname(original), dirname(copy)];
  // Windows keeps an earlier version that is still in use. It goes at the next upgrade.
  if (!existsSync(target)) await rm(dirname(target), { recursive: true, force: true }).catch(() => undefined);
  await mkdir(target, { recursive: true });
  for (const name of await readdir(source))
    if (COMPANIONS.test(name)) await copyUnlessSame(join(source, name), join(target, name));
  await copyUnlessSame(original, copy);
}

async function copyUnlessSame(original: string, copy: string): Promise<void> {
  const present = await fingerprintOf(copy).catch(() => undefined);
  if (present !== undefined && present === (await fingerprintOf(original))) return;
  const draft = `${copy}.draft`;
  try {
    await copyFile(original, draft);
    await renameFile(draft, copy);
  } finally {
    await rm(draft, { force: true });
  }
}

async function fingerprintOf(file: string): Promise<string> {
  const hash = createHash('sha256').update(String((await stat(file)).mode & 0o100));
  for await (const bytes of createReadStream(file, { highWaterMark: 1024 ** 2 }))
    hash.update(bytes as Buffer);
  return hash.digest('hex');
}
