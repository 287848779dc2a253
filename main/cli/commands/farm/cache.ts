import type { Command } from 'commander';
import { UserError } from '../../../errors/user-error.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { plural } from '../../../text/plural.ts';
import { sizeInWords } from '../../../text/sizes.ts';
import { wholeNumber } from '../../arguments.ts';
import { connect, readingCommand, remoteCommand } from '../../connect.ts';
import { plain, print, relative, table } from '../../terminal/output.ts';

interface Filter {
  builder?: string;
  repository?: string;
}

export function addCache(program: Command): void {
  const cache = program.command('cache').description("see and clear the steps' caches");

  const list = withFilter(readingCommand(cache, 'list', 'list the caches, newest first'));
  list.option('--limit <count>', 'how many caches to list', wholeNumber, 50);
  list.action(async ({ builder, repository, limit }: Filter & { limit: number }) => {
    const page = await (await connect(list)).get('/caches', { query: { builder, repository, limit } });
    const rows = page.items.map(({ id, build, step, paths, level, size, hits, usedAt }) =>
      [
        String(id),
        buildLabel(build),
        step,
        paths.join(', '),
        level,
        sizeInWords(size),
        String(hits),
        relative(usedAt),
      ].map(plain),
    );
    const headings = ['id', 'saved by', 'step', 'paths', 'trust', 'size', 'hits', 'used'];
    const total = `${plural(page.total.count, 'cache')}, ${sizeInWords(page.total.size)}. The limit is ${sizeInWords(page.maxSize)}.`;
    print(
      list,
      page,
      () => table(headings, rows, 'There are no caches.') + (rows.length > 0 ? `\n${total}` : ''),
    );
  });

  const clear = withFilter(remoteCommand(cache, 'clear', 'delete caches, so that their steps run again'))
    .argument('[id]', 'one cache, as "headrace cache list" prints it', wholeNumber)
    .option('--all', 'delete every cache of the farm');
  clear.action(async (id: number | undefined, { builder, repository, all }: Filter & { all?: true }) => {
    const choices = [id, builder ?? repository, all].filter((choice) => choice !== undefined);
    if (choices.length !== 1)
      throw new UserError(
        'invalid',
        'Say which caches to delete: an id, or --builder or --repository, or --all.',
      );
    const client = await connect(clear);
    const { count, size } = await (id === undefined
      ? client.delete('/caches', { query: { builder, repository } })
      : client.delete('/caches/:id', { params: { id } }));
    console.log(
      count === 0 ? 'There is no such cache.' : `Deleted ${plural(count, 'cache')}, ${sizeInWords(size)}.`,
    );
  });
}

function withFilter(command: Command): Command {
  return command
    .option('--builder <name>', 'only the caches that this builder saved')
    .option('--repository <name>', 'only the caches of this repository');
}
