import { createHash } from 'node:crypto';
import type { Command } from '../../sdk/step.ts';
import type { BuildEnvironment } from '../../model/build-environment.ts';

export interface KeyInputs {
  readonly repository: string | null;
  readonly type: string;
  /** The command's `env` already includes the builder's variables. */
  readonly command: Command;
  readonly paths: readonly string[];
  /** The worker's hash of its platform and the `key` files. */
  readonly filesHash: string;
  readonly environment: BuildEnvironment;
}

/**
 * Hashes everything that affects a step's output. The worker, the builder and the time limits are left out, so that
 * they can share a cache.
 */
export function cacheKeyOf({ repository, type, command, paths, filesHash, environment }: KeyInputs): string {
  const { tools = {}, imageId } = environment;
  const { env = {}, workdir = 'build', stdinFile, stdinText, decodeRC } = command;
  const run = [type, command.command, sorted(env), workdir, stdinFile, stdinText, decodeRC];
  const parts = [repository, run, paths, filesHash, sorted(tools), imageId];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex');
}

function sorted(mapping: object): [string, unknown][] {
  return Object.entries(mapping).sort(([one], [other]) => (one < other ? -1 : 1));
}
