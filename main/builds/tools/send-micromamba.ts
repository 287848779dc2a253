import type { WorkerFacts } from '../../../agent/protocol/commands.ts';
import { messageOf } from '../../errors/user-error.ts';
import { MICROMAMBA_RELEASE, micromambaFor, micromambaMirrorOf } from '../../workers/runtime/micromamba.ts';
import { cachedProgram, sizesOf, unpacked } from '../../workers/runtime/runtime-cache.ts';
import type { Home } from '../../files/home.ts';
import type { BuildSetup, BuildWorkers } from '../context.ts';

type Platform = Pick<WorkerFacts, 'os' | 'arch'>;

/** The file that is sent to a worker. Under any other name, micromamba cannot activate a prefix. */
export function micromambaFile({ os }: Platform): string {
  return `${MICROMAMBA_RELEASE}/micromamba${os === 'win32' ? '.exe' : ''}`;
}

/** Puts micromamba in a folder of the worker. If the master cannot get it, this gives the reason. */
export async function sendMicromamba(
  { worker, home, configuration }: BuildSetup & BuildWorkers & { readonly home: Home },
  platform: Platform,
  folder: string,
  signal: AbortSignal,
): Promise<string | null> {
  const program = micromambaFor(platform);
  if (!program) return `there is no micromamba for ${platform.os} on ${platform.arch}`;
  const mirror = micromambaMirrorOf(configuration.farm.micromambaMirror, process.env);
  const download = async (): Promise<string> => {
    const file = await cachedProgram(program, {
      home: home.folder,
      mirror,
      signal,
      onProgress: () => undefined,
    });
    await sizesOf(file);
    return file;
  };
  let file: string;
  try {
    // The first attempt deletes a damaged copy.
    file = await download().catch(download);
  } catch (error) {
    signal.throwIfAborted();
    const remedy = "Set micromambaMirror in farm.yaml, or put micromamba on the worker's PATH";
    return `it has no micromamba, and the master cannot get one: ${messageOf(error)}. ${remedy}`;
  }
  await worker.write(`${folder}/${micromambaFile(platform)}`, () => unpacked(file), signal, { mode: 0o755 });
  return null;
}
