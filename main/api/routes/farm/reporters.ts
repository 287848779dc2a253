import type { ReporterHost } from '../../../reporters/reporter-host.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { whole } from '../../paging.ts';

interface Deps {
  readonly reporters: ReporterHost;
}

export function reporterRoutes({ reporters }: Deps): Endpoint[] {
  return [
    endpoint('GET /reporters', { role: 'view', summary: 'List the reporters' }, () =>
      whole(reporters.names().map((name) => reporters.view(name))),
    ),
    endpoint(
      'POST /reporters/:name/test',
      { role: 'admin', summary: 'Send a test, and answer with how that went' },
      ({ params }) => reporters.test(params.name),
    ),
    endpoint(
      'POST /reporters/:name/retry',
      { role: 'admin', summary: 'Try the waiting reports now' },
      ({ params }) => {
        reporters.retry(params.name);
        return reporters.view(params.name);
      },
    ),
    endpoint(
      'POST /reporters/:name/discard',
      { role: 'admin', summary: 'Drop the waiting reports' },
      ({ params }) => {
        reporters.discard(params.name);
        return reporters.view(params.name);
      },
    ),
  ];
}
