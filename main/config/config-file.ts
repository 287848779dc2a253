import { existsSync, readFileSync, renameSync } from 'node:fs';
import { readFile, realpath, rm, stat, writeFile } from 'node:fs/promises';
import { messageOf, UserError } from '../errors/user-error.ts';
import { decode, type DecodedFile } from '../files/encoding.ts';

export const MAX_FILE_BYTES = 2 * 1024 * 1024;

/** `farm.yaml` as it was at one moment. A missing one counts as empty. */
export interface ConfigFile extends DecodedFile {
  /** Saves other text in the same encoding, unless the file has changed since. `around` must call `commit`. */
  replace(text: string, around: (commit: () => void) => void): Promise<void>;
}

export async function openConfigFile(file: string): Promise<ConfigFile> {
  const stats = await stat(file).catch(() => undefined);
  if (stats && stats.size > MAX_FILE_BYTES) throw tooLarge();
  const target = stats ? await realpath(file) : file;
  const before = stats ? await readFile(target).catch(failAs('read')) : Buffer.alloc(0);
  const decoded = decode(before);
  return {
    ...decoded,
    async replace(text, around) {
      const bytes = decoded.encode(text);
      if (bytes.length > MAX_FILE_BYTES) throw tooLarge();
      const draft = `${target}.new`;
      try {
        await writeFile(draft, bytes, { mode: stats?.mode ?? 0o600, flush: true }).catch(failAs('saved'));
        // No await from here on, so that nothing comes between the comparison and the save.
        if (existsSync(target) && !before.equals(readFileSync(target)))
          throw new UserError('conflict', 'The file has just been edited elsewhere, so nothing was saved.');
        around(() => renameSync(draft, target));
      } finally {
        await rm(draft, { force: true });
      }
    },
  };
}

function tooLarge(): UserError {
  return new UserError('invalid', 'The configuration is larger than the limit of 2 MiB.');
}

function failAs(verb: string): (error: unknown) => never {
  return (error) => {
    throw new UserError('conflict', `The configuration cannot be ${verb}: ${messageOf(error)}.`);
  };
}
