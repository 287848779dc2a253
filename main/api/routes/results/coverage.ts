import type { Repositories } from '../../../changes/repositories.ts';
import type { CoverageStore } from '../../coverage/present.ts';
import { lineCountsOf } from '../../../store/builds/coverage.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { LazyList } from '../../http/lazy-json.ts';
import { buildAt, throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: CoverageStore;
  readonly repositories: Pick<Repositories, 'snapshot'>;
}

export function coverageRoutes({ store, repositories }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /builders/:name/builds/:number/coverage',
      { role: 'view', summary: "Show a build's coverage: in all, by file, and of its changed lines" },
      async ({ params, query }) => {
        const { presentCoverage } = await import('../../coverage/present.ts');
        const build = buildAt(store, params);
        if (!lineCountsOf(build))
          throwMissing(
            'That build has no coverage. A test step reads the reports that its "coverage" names.',
          );
        const repository = repositories.snapshot().get(build.repository ?? '');
        const { files, changed, ...view } = await presentCoverage(
          store,
          repository,
          build,
          query.diff === 'true',
        );
        return {
          ...view,
          changed: changed && { ...changed, files: LazyList.of(changed.files, (file) => file) },
          files: LazyList.of(files.slice(0, query.files), (file) => file),
        };
      },
    ),
  ];
}
