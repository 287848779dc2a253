import type { Handler } from 'hono';
import { buildPath, path } from '../../client/client.ts';
import { isPass, type Result } from '../../model/result.ts';
import { toTime } from '../../model/views/fields.ts';
import { buildOf, verdictOfBuilder } from '../../status/builder-status.ts';
import { isOnBranch } from '../../store/builds/build-filter.ts';
import type { Store } from '../../store/store.ts';
import { buildersIn, chosenBranches } from '../build-choice.ts';
import { streamedBody } from '../http/streamed-body.ts';
import type { Presenter } from '../views/presenter.ts';
import { baseUrlOf } from './links.ts';
import { escapeXml, XML_DECLARATION } from './xml.ts';

function statusOf(result: Result | null | undefined): string {
  if (!result) return 'Unknown';
  if (result === 'exception') return 'Exception';
  return isPass(result) ? 'Success' : 'Failure';
}

function project(attributes: Record<string, string>): string {
  const written = Object.entries(attributes).map(([name, value]) => `${name}="${escapeXml(value)}"`);
  return `  <Project ${written.join(' ')}/>\n`;
}

/** Each builder as a project of the CCTray format, which build monitors read. */
export function ccTray({
  store,
  presenter,
}: {
  store: Pick<Store, 'builds' | 'refs' | 'verdicts'>;
  presenter: Presenter;
}): Handler {
  return (context) => {
    const base = baseUrlOf(context, presenter.definitions);
    const filter = chosenBranches(context, presenter);
    const builders = buildersIn(context, presenter.definitions);
    const building = new Set(
      store.builds.running().flatMap((build) => (isOnBranch(filter, build) ? build.builder : [])),
    );

    function* document(): Generator<string> {
      yield `${XML_DECLARATION}<Projects>\n`;
      for (const { name } of builders) {
        const verdict = verdictOfBuilder(store, name, filter);
        const last = buildOf(store, verdict);
        yield project({
          name,
          activity: building.has(name) ? 'Building' : 'Sleeping',
          lastBuildStatus: statusOf(verdict?.result),
          lastBuildLabel: String(last?.number ?? ''),
          // The format demands a time, even of a builder that has never built.
          lastBuildTime: toTime(last?.finishedAt ?? 0).replace(/\.\d+/, ''),
          webUrl: base + (last ? buildPath(last) : path`/builders/${name}`),
        });
      }
      yield '</Projects>\n';
    }

    return context.body(streamedBody(document()), 200, {
      'content-type': 'application/xml; charset=utf-8',
    });
  };
}
