import type { Command } from 'commander';
import { buildLabel } from '../../../model/build-label.ts';
import { buildState } from '../../../model/build-state.ts';
import { shortRevision } from '../../../model/source/revision.ts';
import type { BuildView } from '../../../model/views/builds/build.ts';
import { wholeNumber } from '../../arguments.ts';
import { changeLimitsOf } from '../../change-limits.ts';
import { connect, readingCommand } from '../../connect.ts';
import { buildersCalled } from '../../matrix.ts';
import { sourceFilterOf, withSourceFilter } from '../../source-filter.ts';
import { badge, elapsed, plain, print, relative, table } from '../../terminal/output.ts';

export function addBuilds(program: Command): void {
  const command = withSourceFilter(readingCommand(program, 'builds [builder]', 'list recent builds'));
  command.option('--limit <count>', 'how many builds to list', wholeNumber, 20);
  command.action(async (builder: string | undefined, { limit }: { limit: number }) => {
    const client = await connect(command);
    const query = { limit, ...changeLimitsOf(command) };
    const filter = await sourceFilterOf(command);
    const isOne = builder !== undefined && (await buildersCalled(client, builder)).includes(builder);
    const page = await (isOne && !filter
      ? client.get('/builders/:name/builds', { params: { name: builder }, query })
      : client.get('/builds', { query: { ...query, ...filter, builder } }));
    const rows = page.items.map((build) => [
      buildLabel(build),
      badge(buildState(build)),
      relative(build.startedAt),
      elapsed(build),
      plain([build.branch, build.revision && shortRevision(build.revision)].filter(Boolean).join(' ')),
      plain(remarkOn(build)),
    ]);
    print(command, page, () =>
      table(['build', 'result', 'started', 'took', 'source', ''], rows, 'There are no builds.'),
    );
  });
}

/** A try or a bisection always says that it is one, or its failure would look like one of its branch. */
function remarkOn({ text, reason, try: isTry, bisect }: BuildView): string {
  return text && (isTry || bisect) ? `${reason}; ${text}` : text || reason;
}
