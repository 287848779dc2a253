import { randomUUID } from 'node:crypto';
import { mkdir, rm, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Command } from 'commander';
import { creationMode } from '../../../../agent/protocol/file-tree.ts';
import { buildParams, type Client } from '../../../client/client.ts';
import { messageOf, UserError } from '../../../errors/user-error.ts';
import { renameFile } from '../../../files/rename-file.ts';
import type { ArtifactView } from '../../../model/views/artifact.ts';
import type { BuildReference } from '../../../model/views/fields.ts';
import { isPlainPath } from '../../../text/plain-path.ts';
import { sizeInWords } from '../../../text/sizes.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand } from '../../connect.ts';
import { buildsNumbered } from '../../matrix.ts';
import { type Part, plain, printEach, table } from '../../terminal/output.ts';

export function addArtifacts(program: Command): void {
  const command = readingCommand(program, 'artifacts <builder>', "list or save a build's artifacts");
  command.argument('<number>', "the build's number", wholeNumber);
  command.option('--save <dir>', 'write them to this folder');
  command.action(async (name: string, number: number, { save }: { save?: string }) => {
    const client = await connect(command);
    const parts: Part[] = [];
    for (const build of await buildsNumbered(client, name, number)) {
      const { builder } = build;
      const items = await listAll(client, build);
      // The builders of a matrix tend to make files of the same names.
      const below = builder === name ? '' : `${builder}/`;
      if (save !== undefined)
        for (const item of items) await saveIn(save, below + item.path, item, client, build);
      const rows = items.map(({ path, size, step, loss }) => [
        plain(path),
        loss ?? sizeInWords(size),
        plain(step),
      ]);
      const text = (): string => table(['path', 'size', 'step'], rows, 'There are no artifacts.');
      parts.push({ builder, data: { items, next: null }, text });
    }
    printEach(command, name, parts);
  });
}

async function listAll(client: Client, build: BuildReference): Promise<ArtifactView[]> {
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

async function saveIn(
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
