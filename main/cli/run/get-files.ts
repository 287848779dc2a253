import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, relative, sep } from 'node:path';
import type { Client } from '../../client/client.ts';
import { messageOf, UserError } from '../../errors/user-error.ts';
import type { BuildReference } from '../../model/views/fields.ts';
import { listArtifacts, saveArtifact } from '../save-artifacts.ts';
import { plain } from '../terminal/output.ts';

/**
 * Matches every spelling of `.git`. Windows ignores trailing dots and spaces, and also accepts short names such as
 * `git~1`.
 */
const GIT_FOLDER = /^(\.git|git~\d)[. ]*(:|$)/i;

/** Writes a run's artifacts below the folder that it was started in. Gives false if any could not be written. */
export async function getFiles(
  client: Client,
  build: BuildReference,
  { top, here }: { top: string; here: string },
): Promise<boolean> {
  let isWhole = true;
  for (const artifact of await listArtifacts(client, build)) {
    try {
      checkPlace(top, join(here, artifact.path), artifact.path);
      await saveArtifact(here, artifact.path, artifact, client, build);
    } catch (error) {
      console.error(plain(messageOf(error)));
      isWhole = false;
    }
  }
  return isWhole;
}

/**
 * Refuses a file that links would lead out of the working folder, or into `.git`, whose hooks git would run. A link in
 * the place of the file itself is replaced, and not followed.
 */
function checkPlace(top: string, file: string, name: string): void {
  const path = relative(top, join(withoutLinks(dirname(file)), basename(file)));
  const names = path.split(sep);
  if (isAbsolute(path) || names[0] === '..')
    throw new UserError('failed', `Cannot save ${name}: a link leads from there out of ${top}.`);
  if (names.some((each) => GIT_FOLDER.test(each)))
    throw new UserError('failed', `Cannot save ${name}: it would be written in .git.`);
}

function withoutLinks(folder: string): string {
  return existsSync(folder)
    ? realpathSync.native(folder)
    : join(withoutLinks(dirname(folder)), basename(folder));
}
