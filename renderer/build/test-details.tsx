import type { ReactNode } from 'react';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { TestView } from '../../main/model/views/results/findings.ts';
import { formatPlace } from '../format/text.ts';
import { formatFinalDuration } from '../format/time.ts';
import { AnsiText } from '../log/log-line.tsx';
import { MutedBadge } from '../problems/muted-badge.tsx';
import { testPath } from '../problems/queries.ts';
import { Badge } from '../ui/badge.tsx';
import { TextLink } from '../ui/links.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { toneOf } from '../ui/status.tsx';
import { TEST_LOOKS } from '../ui/test-tally.tsx';
import { findingPath } from './place.ts';
import { useTest } from './queries.ts';

interface TestProps {
  build: BuildReference;
  test: TestView;
}

export function TestDetails({ build, test }: TestProps): ReactNode {
  const { suite, name, status, flaky, muted, message, hasOutput, durationMs, step, row } = test;
  const tone = toneOf(TEST_LOOKS[status]);
  return (
    <section
      aria-label="Selected test"
      tabIndex={0}
      className="flex min-w-0 flex-1 flex-col gap-3 overflow-y-auto p-4"
    >
      <div className="break-words">
        <p className="text-sm text-muted">{suite}</p>
        <h2 className="text-lg font-semibold">{name || 'Unnamed test'}</h2>
        {test.file && <p className="mt-0.5 font-mono text-sm select-all">{formatPlace(test)}</p>}
        <div className="mt-1.5 flex flex-wrap items-center gap-2 text-sm text-muted">
          <Badge tone={tone}>{status}</Badge>
          {flaky && <Badge tone="caution">flaky</Badge>}
          {muted && <MutedBadge builder={build.builder} test={test} />}
          {durationMs !== null && <span>{formatFinalDuration(Math.round(durationMs))}</span>}
          <TextLink href={findingPath(build, test)}>
            {row === null ? `Log of ${step}` : `Line ${(row + 1).toLocaleString('en')} of ${step}`}
          </TextLink>
          {name && <TextLink href={testPath(build.builder, test)}>History</TextLink>}
        </div>
      </div>
      {message && (
        <div data-tone={tone} className="rounded-md border border-tone-line bg-tone-soft px-3 py-2">
          <Printed text={message} />
        </div>
      )}
      {hasOutput && <TestOutput build={build} test={test} />}
      {!message && !hasOutput && <p className="text-sm text-muted">It reported no message and no output.</p>}
    </section>
  );
}

/** A test's output, unless it only repeats the test's message. */
function TestOutput({ build, test }: TestProps): ReactNode {
  return (
    <Loaded query={useTest(build, test.id)}>
      {({ output }) =>
        output?.trim() !== test.message?.trim() && (
          <div className="rounded-md border bg-sunken px-3 py-2">
            <h3 className="mb-1 text-xs font-medium text-muted">Output</h3>
            <Printed text={output ?? ''} />
          </div>
        )
      }
    </Loaded>
  );
}

function Printed({ text }: { text: string }): ReactNode {
  const lines = text.trimEnd().split('\n');
  return (
    <pre className="text-sm break-words whitespace-pre-wrap">
      {lines.map((line, index) => (
        <span key={index}>
          <AnsiText text={line} />
          {'\n'}
        </span>
      ))}
    </pre>
  );
}
