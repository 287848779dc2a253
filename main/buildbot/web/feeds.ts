import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Handler } from 'hono';
import { buildersIn, chosenBranches } from '../../api/build-choice.ts';
import { baseUrlOf } from '../../api/status/links.ts';
import { fitForXml } from '../../api/status/xml.ts';
import type { Presenter } from '../../api/views/presenter.ts';
import type { Clock } from '../../concurrency/clock.ts';
import { buildLabel } from '../../model/build-label.ts';
import { describeFinished, type ReportStore } from '../../reporters/describe-build.ts';
import { latestFailures } from '../../status/failures.ts';
import type { HistoryTables } from '../../status/ref-history.ts';
import { explainFailure } from './feed-entry.ts';
import { countIn, spanIn } from './waterfall-arguments.ts';

export interface FeedDeps {
  readonly store: ReportStore & HistoryTables;
  readonly clock: Clock;
  readonly presenter: Presenter;
}

const ENTRIES_BY_DEFAULT = 25;
const MAX_ENTRIES = 200;
const PASSING_NOW = '<p>The builder passes on this branch now.</p>';

/** The failed builds, newest first. */
export function failureFeed({ store, clock, presenter }: FeedDeps, format: 'rss' | 'atom'): Handler {
  return async (context) => {
    const { Feed } = await import('feed');
    const farm = presenter.definitions;
    const base = baseUrlOf(context, farm);
    const filter = {
      builders: buildersIn(context, farm).map(({ name }) => name),
      ...chosenBranches(context, presenter),
      ...spanIn(context, clock.now()),
    };
    const limit = Math.min(countIn(context, 'num_events') ?? ENTRIES_BY_DEFAULT, MAX_ENTRIES);
    const failures = latestFailures(store, filter, limit);

    // The token is left out of the feed's own address, because a feed reader may show or share that address.
    const { searchParams } = new URL(context.req.url);
    searchParams.delete('token');
    const self = `${base}/${format}${searchParams.size > 0 ? '?' : ''}${searchParams.toString()}`;
    const project = fitForXml(farm.project.name);
    const feed = new Feed({
      id: self,
      feed: self,
      link: `${base}/`,
      title: `Failed builds of ${project}`,
      description: 'The builds that ended in a failure or an exception.',
      author: { name: project },
      generator: 'Headrace',
      updated: new Date(failures[0]?.build.finishedAt ?? clock.now()),
    });
    for (const { build: failure, isPassingNow } of failures) {
      // Retention may have deleted this build while the others were read.
      if (!store.builds.withId(failure.id)) continue;
      const build = describeFinished(store, failure, base);
      feed.addItem({
        // RSS does not say whether a title is text or HTML. A builder's name is the same in both.
        title: `${buildLabel(build)} ${build.result === 'failure' ? 'failed' : 'ended in an exception'}`,
        link: build.url,
        date: new Date(build.finishedAt),
        description: (isPassingNow ? PASSING_NOW : '') + explainFailure(build),
      });
      await nextTurn();
    }
    return context.body(format === 'rss' ? feed.rss2() : feed.atom1(), 200, {
      'content-type': `application/${format}+xml; charset=utf-8`,
    });
  };
}
