import type { ReactNode } from 'react';
import type { BuildDetail } from '../../main/model/views/builds/build.ts';
import { buildPath, namedPath } from '../api/paths.ts';
import { buildName } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { BuildLinks } from '../ui/build-link.tsx';
import { Fact, Facts } from '../ui/facts.tsx';
import { LinkedText, TextLink } from '../ui/links.tsx';
import { Remaining } from '../ui/progress.tsx';
import { Source } from '../ui/source.tsx';
import { countTests, TestTally } from '../ui/test-tally.tsx';
import { Duration, RelativeTime } from '../ui/time.tsx';
import { ReportLink } from './report-link.tsx';
import { waitedInQueue } from './waiting.ts';

/** In a narrow window, long facts take at most half a row, which leaves more height for the log. */
const HALF = 'max-wide:max-w-78';

export function BuildFacts({ build }: { build: BuildDetail }): ReactNode {
  const { result, text, reason, worker, startedAt, finishedAt, parent, children } = build;
  return (
    <Facts>
      {result && text && (
        <Fact name="Outcome">
          <div className={HALF}>{text}</div>
        </Fact>
      )}
      {build.run ? (
        <Fact name="Command">
          <span className="font-mono text-sm">{reason}</span>
        </Fact>
      ) : (
        <Fact name="Reason">
          <div className={HALF}>
            <LinkedText text={reason} />
          </div>
        </Fact>
      )}
      {build.requestedBy.length > 0 && <Fact name="Requested by">{build.requestedBy.join(', ')}</Fact>}
      {build.stoppedBy && <Fact name="Stopped by">{build.stoppedBy}</Fact>}
      {build.untrusted && (
        <Fact name="Trust">
          <Badge tone="caution">Untrusted: no secrets</Badge>
        </Fact>
      )}
      <Fact name="Source">
        <div className={HALF}>{build.run ? build.properties.folder : <Source {...build} />}</div>
      </Fact>
      <Fact name="Worker">
        <div title={worker} className="truncate max-wide:max-w-36">
          <TextLink href={namedPath('workers', worker)}>{worker}</TextLink>
        </div>
      </Fact>
      <Fact name="Started">
        <RelativeTime time={startedAt} />
      </Fact>
      {waitedInQueue(build) && (
        <Fact name="Queued">
          <span title={build.waitedFor}>
            <Duration from={build.submittedAt} to={startedAt} />
          </span>
        </Fact>
      )}
      <Fact name="Duration">
        <Duration from={startedAt} to={finishedAt} />
      </Fact>
      {build.eta && !build.stopping && (
        <Fact name="Estimate">
          <Remaining eta={build.eta} />
        </Fact>
      )}
      {countTests(build.tests) > 0 && !(result && build.tests.failed > 0) && (
        <Fact name="Tests">
          <TestTally counts={build.tests} />
        </Fact>
      )}
      {build.reports.length > 0 && (
        <Fact name="Reports">
          <div className="flex flex-wrap gap-x-3">
            {build.reports.map((path) => (
              <ReportLink key={path} build={build} path={path} text={path.replace(/\/index\.html$/, '')} />
            ))}
          </div>
        </Fact>
      )}
      {build.whyNotReused.length > 0 && (
        <Fact name="Not reused">
          {build.whyNotReused.map((reason) => (
            <p key={reason}>{reason}</p>
          ))}
        </Fact>
      )}
      {parent && (
        <Fact name="Triggered by">
          <TextLink href={buildPath(parent)}>{buildName(parent)}</TextLink>
        </Fact>
      )}
      {children.length > 0 && (
        <Fact name="Triggered">
          <BuildLinks builds={children} />
        </Fact>
      )}
    </Facts>
  );
}
