import { type Context, Hono } from 'hono';
import { allOf } from '../../api/build-choice.ts';
import { BUILD } from '../../api/routes/addressing.ts';
import { redirectTo } from '../../api/status/links.ts';
import { buildPath, path } from '../../client/client.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { toTime } from '../../model/views/fields.ts';
import { countIn, spanIn } from './waterfall-arguments.ts';

type Parameters = Record<string, string | string[] | number | null | undefined>;

const LINES_BY_DEFAULT = 20;

function withQuery(screen: string, parameters: Parameters): string {
  const given = Object.entries(parameters).flatMap(([name, values]) =>
    [values ?? []].flat().map((value): [string, string] => [name, String(value)]),
  );
  return given.length > 0 ? `${screen}?${new URLSearchParams(given).toString()}` : screen;
}

/** In the UI's box for builders, a name in quotes matches only itself. */
function filtersIn(context: Context): Parameters {
  return {
    builder: allOf(context, 'builder')
      ?.map((name) => `"${name}"`)
      .join(', '),
    category: allOf(context, 'category'),
    branch: allOf(context, 'branch')?.join(' '),
  };
}

function waterfall(context: Context, now: number): string {
  const { from = null, until = null } = spanIn(context, now);
  return withQuery('/', {
    view: 'waterfall',
    ...filtersIn(context),
    events: /^(false|no|off|0)$/i.test(context.req.query('show_events') ?? '') ? 'hidden' : null,
    from: toTime(from),
    until: toTime(until),
    limit: countIn(context, 'num_events'),
  });
}

function view(name: string, context: Context, limit?: number): string {
  return withQuery('/', { view: name, ...filtersIn(context), limit });
}

function step({ req }: Context): string {
  const { name = '', number, step, log } = req.param();
  return withQuery(buildPath({ builder: name, number: Number(number) }), { step, log });
}

/** Redirects the addresses of Buildbot's pages to the screens that take their place. */
export function oldAddresses(clock: Clock): Hono {
  const screens: Record<string, (context: Context) => string> = {
    '/waterfall': (context) => waterfall(context, clock.now()),
    '/slave_status_timeline': () => '/?view=waterfall',
    '/grid': (context) => view('grid', context),
    '/one_box_per_builder': (context) => view('overview', context),
    '/one_line_per_build': (context) =>
      view('recent', context, countIn(context, 'numbuilds') ?? LINES_BY_DEFAULT),
    '/buildslaves': () => '/workers',
    '/buildslaves/:name': ({ req }) => path`/workers/${req.param('name') ?? ''}`,
    [`${BUILD}/steps/:step`]: step,
    [`${BUILD}/steps/:step/logs/:log`]: step,
  };
  const app = new Hono();
  for (const [address, screen] of Object.entries(screens))
    app.on('GET', [address, `${address}/`], (context) => redirectTo(context, screen(context)));
  return app;
}
