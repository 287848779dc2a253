import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { creationMode } from '../../agent/protocol/file-tree.ts';
import { buildParams, type Client } from '../client/client.ts';
import { messageOf, UserError } from '../errors/user-error.ts';
import { renameFile } from '../files/rename-file.ts';
import type { ArtifactView } from '../model/views/builds/artifact.ts';
import type { BuildReference } from '../model/views/fields.ts';
import { isPlainPath } from '../text/plain-path.ts';
import { plain } from './terminal/output.ts';

export async function listArtifacts(client: Client, build: BuildReference): Promise<ArtifactView[]> {
  const items: ArtifactView[] = [];
  for (let cursor: string | undefined; ;) {
    const page = await client.get('/builders/:name/builds/:number/artifacts', {
      params: buildParams(build),
      query: { limit: 1000, cursor },
    });
    items.push(...page.items);
    if (page.next === null) return items;
    cursor = page.next;
  }
}

/** Writes an artifact as `name` in a folder, whole or not at all. */
export async function saveArtifact(
  folder: string,
  name: string,
  artifact: ArtifactView,
  client: Client,
  build: BuildReference,
): Promise<void> {
  const { path, executable } = artifact;
  const file = join(folder, name);
  const draft = join(dirname(file), `.headrace-${randomUUID()}`);
  try {
    // With --master, the list comes from somebody else's machine.
    if (!isPlainPath(name)) throw new Error('its name leads out of the folder');
    await mkdir(dirname(file), { recursive: true });
    const bytes = client.bytes('/builders/:name/builds/:number/artifacts/:path{.+}', {
      params: { ...buildParams(build), path },
    });
    await writeFile(draft, bytes, { mode: creationMode({ executable }) });
    await renameFile(draft, file);
  } catch (error) {
    await rm(draft).catch(() => undefined);
    throw new UserError('failed', plain(`Cannot save ${path}: ${messageOf(error)}`));
  }
}
