import { posix } from 'node:path';
import { Hono, type MiddlewareHandler } from 'hono';
import { getMimeType } from 'hono/utils/mime';
import type { Clock } from '../../concurrency/clock.ts';
import { BYTES } from '../../contract/media-types.ts';
import { UserError } from '../../errors/user-error.ts';
import type { Store } from '../../store/store.ts';
import { PASS, Passes } from '../auth/passes.ts';
import { REPORT_POLICY } from '../http/content-policy.ts';
import { sendArtifact } from '../http/send-artifact.ts';
import { BUILD, buildAt, throwMissing } from '../routes/addressing.ts';
import { redirectTo } from './links.ts';

interface Deps {
  readonly store: Pick<Store, 'artifacts' | 'builds'>;
  readonly clock: Clock;
  readonly mayView: MiddlewareHandler;
}

const HEADERS = {
  'content-security-policy': REPORT_POLICY,
  // A browser refuses to open a sandboxed page with any other opener policy.
  'cross-origin-opener-policy': 'unsafe-none',
  // To a page with no origin, its own styles and fonts are another site's.
  'cross-origin-resource-policy': 'cross-origin',
  'access-control-allow-origin': '*',
  'cache-control': 'private, no-cache',
};

/** Shows a build's artifacts as a site, in a sandbox, under a pass that opens only that build. */
export function htmlReports({ store, clock, mayView }: Deps): Hono {
  const passes = new Passes(clock);
  const app = new Hono();
  app
    .get(`${BUILD}{\\d+}/reports/:path{.+}`, mayView, (context) => {
      const { name, number, path } = context.req.param();
      const id = String(buildAt(store, { name, number: Number(number) }).id);
      const segments = path.split('/').map(encodeURIComponent);
      return redirectTo(context, `/public/reports/${id}/${passes.issue(id)}/${segments.join('/')}`);
    })
    .get(`/public/reports/:id{\\d+}/:pass{${PASS}}/:path{.*}`, (context) => {
      const { id, pass, path } = context.req.param();
      if (!passes.opens(pass, id))
        throw new UserError(
          'forbidden',
          "This link has expired. Open the report again from its build's page.",
        );
      const { artifacts } = store;
      const build = Number(id);
      const artifact =
        artifacts.findFile(build, path) ??
        artifacts.findFile(build, posix.join(path, 'index.html')) ??
        throwMissing(`That build has no artifact ${JSON.stringify(path)}.`);
      // The links of a folder's page start from the folder.
      if (artifact.path !== path && !context.req.path.endsWith('/'))
        return redirectTo(context, `${new URL(context.req.url).pathname}/`);
      const type = getMimeType(artifact.path.toLowerCase()) ?? BYTES;
      return sendArtifact(context, { artifacts, build, artifact }, { ...HEADERS, 'content-type': type });
    });
  return app;
}
