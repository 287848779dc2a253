import type { Repositories } from '../../../changes/repositories.ts';
import type { Clock } from '../../../concurrency/clock.ts';
import type { Farm } from '../../../model/farm.ts';
import type { DiffView, ProblemView } from '../../../model/views/results/problem.ts';
import type { Bisector } from '../../../problems/bisection/bisector.ts';
import { bisectedFor } from '../../../problems/bisection/shared-bisection.ts';
import { dismissOpen, dismissProblem } from '../../../problems/dismiss.ts';
import { explain } from '../../../problems/explanation.ts';
import { presentProblem } from '../../../problems/present.ts';
import type { Problem } from '../../../store/problems/problems.ts';
import type { Store } from '../../../store/store.ts';
import { inSlices } from '../../../upkeep/slices.ts';
import { chosenBuilders, chosenSource } from '../../build-choice.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { stoppingOf } from '../../views/stopping.ts';
import { mapPage, paginate } from '../../paging.ts';
import { buildAt, throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: Parameters<typeof explain>[0] & Pick<Store, 'transaction'>;
  readonly clock: Clock;
  readonly farm: () => Farm;
  readonly bisector: Pick<Bisector, 'start' | 'stop' | 'wake'>;
  readonly repositories: Pick<Repositories, 'snapshot'>;
}

const MAX_DIFF_BYTES = 256 * 1024;

export function problemRoutes({ store, clock, bisector, repositories, farm }: Deps): Endpoint[] {
  const problemAt = (id: number): Problem =>
    store.problems.find(id) ?? throwMissing(`There is no problem ${id}.`);
  const show = (id: number): ProblemView => presentProblem(store, problemAt(id), clock.now());

  return [
    endpoint('GET /problems', { role: 'view', summary: 'List problems' }, ({ query, context }) => {
      const { repository, ids: builds } = chosenSource(store, farm(), query);
      const filter = {
        ...chosenBuilders(context, farm()),
        state: query.state,
        branch: query.branch || undefined,
        repository,
        builds,
      };
      const page = paginate(
        query,
        (slice) => store.problems.list(filter, slice),
        ({ id }) => id,
      );
      return mapPage(page, ({ id }) => store.problems.find(id) && show(id));
    }),
    endpoint('GET /problems/:id', { role: 'view', summary: 'Show a problem' }, ({ params }) =>
      show(params.id),
    ),
    endpoint(
      'GET /problems/:id/diff',
      { role: 'view', summary: "Show the first 256 KiB of the culprit's diff" },
      ({ params }) => {
        const { id } = params;
        const { commitRange, culprit } = bisectedFor(store, problemAt(id));
        if (commitRange === null || culprit === null) return throwMissing(`Problem ${id} has no culprit.`);
        const { repository } = store.commitRanges.get(commitRange);
        const diff = repositories.snapshot().get(repository)?.diff?.(culprit);
        return diff ? beginningOf(diff) : throwMissing(`The repository ${repository} gives no diffs.`);
      },
    ),
    endpoint(
      'POST /problems/:id/bisect',
      { role: 'force', summary: 'Search for the culprit' },
      ({ params }) => {
        bisector.start(problemAt(params.id));
        return show(params.id);
      },
    ),
    endpoint(
      'POST /problems/:id/stop',
      { role: 'force', summary: 'Stop the search' },
      ({ params, caller }) => {
        bisector.stop(problemAt(params.id), `Stopped by ${caller.name}.`);
        return show(params.id);
      },
    ),
    endpoint(
      'POST /problems/:id/dismiss',
      { role: 'force', summary: 'Close a problem that no build will resolve' },
      ({ params: { id } }) => {
        dismissProblem({ store, clock, bisector }, problemAt(id));
        return show(id);
      },
    ),
    endpoint('POST /problems/dismiss', { role: 'force', summary: 'Close several problems' }, ({ body }) => {
      const problems = [...new Set(body.problems)].map(problemAt);
      return { dismissed: dismissOpen({ store, clock, bisector }, problems) };
    }),
    endpoint(
      'GET /builders/:name/builds/:number/explanation',
      { role: 'view', summary: 'Say what failed in a build, and why' },
      async ({ params }) => {
        const build = buildAt(store, params);
        return { stopping: stoppingOf(build), ...(await inSlices(explain(store, build, clock.now()))) };
      },
    ),
  ];
}

async function beginningOf(diff: AsyncIterable<Buffer>): Promise<DiffView> {
  let bytes = Buffer.alloc(0);
  for await (const chunk of diff) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_DIFF_BYTES)
      return { diff: bytes.toString('utf8', 0, MAX_DIFF_BYTES), truncated: true };
  }
  return { diff: bytes.toString(), truncated: false };
}
