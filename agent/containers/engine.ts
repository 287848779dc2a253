import { execFile } from 'node:child_process';
import { messageOf } from '../errors.ts';
import type { ContainerEngine } from '../protocol/containers.ts';

const LIMITS = { timeout: 60_000, killSignal: 'SIGKILL', maxBuffer: 4 * 1024 * 1024 } as const;

/** Gives Docker if it works on this machine, and otherwise Podman. */
export async function findEngine(): Promise<ContainerEngine> {
  if (!process.getuid || !process.getgid) throw new Error('containers need a worker with Linux or macOS.');
  const workerUser = `${process.getuid()}:${process.getgid()}`;
  const reasons: string[] = [];
  for (const program of ['docker', 'podman'] as const) {
    try {
      const info = await callEngine(program, ['info', '--format={{json .}}']);
      return { program, user: isRootless(info) ? '0:0' : workerUser };
    } catch (error) {
      reasons.push(`${program}: ${messageOf(error)}`);
    }
  }
  throw new Error(
    `neither Docker nor Podman works (${reasons.join('; ')}). Install one, and let the worker's user run it.`,
  );
}

/** Reads the answer to `info` of either engine, since the program `docker` may be Podman's alias. */
export function isRootless(info: string): boolean {
  const { ServerErrors, SecurityOptions, host } = JSON.parse(info) as {
    ServerErrors?: string[];
    SecurityOptions?: string[] | null;
    host?: { security?: { rootless?: boolean } };
  };
  // Some versions of Docker exit with 0 when their daemon is out of reach.
  if (ServerErrors?.length) throw new Error(ServerErrors.join(' '));
  return host?.security?.rootless ?? SecurityOptions?.includes('name=rootless') ?? false;
}

export async function removeContainer(program: string, name: string): Promise<void> {
  try {
    await callEngine(program, ['rm', '--force', '--volumes', name]);
  } catch (error) {
    // The container was started with `--rm`, so the engine may have removed it already, or begun to.
    if (!/no such container|already in progress/i.test(messageOf(error))) throw error;
  }
}

/** Gives what the engine printed, or rejects with the last line of its error. */
export function callEngine(program: string, args: readonly string[]): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(program, args, LIMITS, (error, stdout, stderr) => {
      if (!error) resolve(stdout);
      else if (error.code === 'ENOENT') reject(new Error('not installed'));
      else reject(new Error(stderr.trim().split('\n').at(-1) || 'it gave no answer'));
    }).stdin?.end();
  });
}
