import type { Command } from 'commander';
import { path } from '../../../client/client.ts';
import { buildLabel } from '../../../model/build-label.ts';
import { shortRevision } from '../../../model/revision.ts';
import type { BuildView } from '../../../model/views/build.ts';
import type { Page } from '../../../model/views/fields.ts';
import { wholeNumber } from '../../arguments.ts';
import { changeLimitsOf } from '../../change-limits.ts';
import { connect, readingCommand } from '../../connect.ts';
import { badge, elapsed, plain, print, relative, table } from '../../terminal/output.ts';

export function addBuilds(program: Command): void {
  const command = readingCommand(program, 'builds [builder]', 'list recent builds');
  command.option('--limit <count>', 'how many', wholeNumber, 20);
  command.action(async (builder: string | undefined, { limit }: { limit: number }) => {
    const route = builder === undefined ? '/builds' : path`/builders/${builder}/builds`;
    const page = await (
      await connect(command)
    ).get<Page<BuildView>>(`${route}?limit=${limit}&${changeLimitsOf(command)}`);
    const rows = page.items.map((build) => [
      buildLabel(build),
      badge(build.result),
      relative(build.startedAt),
      elapsed(build),
      plain([build.branch, build.revision && shortRevision(build.revision)].filter(Boolean).join(' ')),
      plain(build.text || build.reason),
    ]);
    print(command, page, () =>
      table(['build', 'result', 'started', 'took', 'source', ''], rows, 'There are no builds.'),
    );
  });
}
