import { reporterTest, reporterView } from '../../model/views/reporter.ts';
import type { ReporterHost } from '../../reporters/reporter-host.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { pageOf, whole } from '../paging.ts';
import { byName } from './addressing.ts';

interface Deps {
  readonly reporters: ReporterHost;
}

export function reporterRoutes({ reporters }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /reporters',
      { role: 'view', summary: 'List the reporters', answer: pageOf(reporterView) },
      () => whole(reporters.names().map((name) => reporters.view(name))),
    ),
    endpoint(
      'POST /reporters/:name/test',
      {
        role: 'admin',
        summary: 'Send a test, and answer with how that went',
        params: byName,
        answer: reporterTest,
      },
      ({ params }) => reporters.test(params.name),
    ),
    endpoint(
      'POST /reporters/:name/retry',
      { role: 'admin', summary: 'Try the waiting reports now', params: byName, answer: reporterView },
      ({ params }) => {
        reporters.retry(params.name);
        return reporters.view(params.name);
      },
    ),
    endpoint(
      'POST /reporters/:name/discard',
      { role: 'admin', summary: 'Drop the waiting reports', params: byName, answer: reporterView },
      ({ params }) => {
        reporters.discard(params.name);
        return reporters.view(params.name);
      },
    ),
  ];
}
