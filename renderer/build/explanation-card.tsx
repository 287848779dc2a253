import { ChevronDown, ChevronLeft, ChevronRight, ChevronUp } from 'lucide-react';
import { type ReactNode } from 'react';
import { create } from 'zustand';
import type { BuildReference } from '../../main/model/views/fields.ts';
import type { FailureView } from '../../main/model/views/results/problem.ts';
import { formatPlace } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Cause } from '../problems/cause.tsx';
import { MuteButton } from '../problems/mute-button.tsx';
import { MutedBadge } from '../problems/muted-badge.tsx';
import { Pane, Remark } from '../problems/pane.tsx';
import { reachOf } from '../problems/problem-list.tsx';
import { problemPath, testPath, useExplanation } from '../problems/queries.ts';
import { SubjectLine } from '../problems/subject.tsx';
import { Badge, type Tone } from '../ui/badge.tsx';
import { Button, ButtonRow } from '../ui/button.tsx';
import { TextLink } from '../ui/links.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { Line } from '../ui/text.tsx';
import { findingPath } from './place.ts';

const TONES: Record<Exclude<FailureView['standing'], 'muted' | 'unknown'>, Tone> = {
  new: 'bad',
  known: 'odd',
  flaky: 'caution',
};

/** Shared by all builds: whoever collapses the card to see more of a log wants the same on the next. */
const useFolded = create<boolean>(() => false);

/** What failed in a finished build, one failure at a time. */
export function ExplanationCard({ build }: { build: BuildReference }): ReactNode {
  const { failures = [], failureCount = 0 } = useExplanation(build).data ?? {};
  const [index, setIndex] = useKeptState('failure', 0);
  const isFolded = useFolded();
  const failure = failures[index] ?? failures[0];
  if (!failure) return null;

  const { standing, detail, problem, suite, test } = failure;
  const turn = (by: number): void => setIndex((index + by + failures.length) % failures.length);
  return (
    <section aria-label="Explanation" className="flex shrink-0 flex-col gap-2 border-b bg-canvas px-5 py-2.5">
      <div className="flex items-center gap-2">
        <StatusIcon status="failure" size={16} />
        <h2 className="max-w-[45%] shrink-0">
          <SubjectLine {...failure} />
        </h2>
        {standing === 'muted' ? (
          <MutedBadge builder={build.builder} test={{ suite, name: test ?? '' }} />
        ) : (
          standing !== 'unknown' && <Badge tone={TONES[standing]}>{standing}</Badge>
        )}
        <Line text={`${detail} ${problem ? reachOf(problem) : ''}`} className="flex-1 text-sm text-muted" />
        <ButtonRow>
          {failures.length > 1 && (
            <>
              <Button
                icon={ChevronLeft}
                variant="quiet"
                label="Previous failure"
                repeats
                onClick={() => turn(-1)}
              />
              <span className="text-sm whitespace-nowrap text-muted tabular-nums">{`${index + 1} of ${failureCount.toLocaleString('en')}`}</span>
              <Button
                icon={ChevronRight}
                variant="quiet"
                label="Next failure"
                repeats
                onClick={() => turn(1)}
              />
            </>
          )}
          {problem && test !== null && (
            <MuteButton builder={build.builder} test={{ suite, name: test }} mute={problem.mute} />
          )}
          <Button
            icon={isFolded ? ChevronDown : ChevronUp}
            variant="quiet"
            label={isFolded ? 'Unfold the explanation' : 'Fold the explanation'}
            onClick={() => useFolded.setState(!isFolded, true)}
          />
        </ButtonRow>
      </div>
      {!isFolded && (
        <div className="flex max-h-[24dvh] gap-3">
          <Output build={build} failure={failure} />
          {problem && <Cause problem={problem} />}
        </div>
      )}
    </section>
  );
}

function Output({ build, failure }: { build: BuildReference; failure: FailureView }): ReactNode {
  const { lines, message, problem, suite, test } = failure;
  const links = (
    <div className="flex gap-3 pr-2 text-sm leading-6">
      <TextLink href={findingPath(build, failure)}>In the log</TextLink>
      {test && <TextLink href={testPath(build.builder, { suite, name: test })}>Test history</TextLink>}
      {problem && <TextLink href={problemPath(problem.id)}>Problem {problem.id}</TextLink>}
    </div>
  );
  return (
    <Pane label="What it said" action={links}>
      {failure.file && (
        <p className="px-3 pt-2 font-mono text-sm font-semibold break-words select-all">
          {formatPlace(failure)}
        </p>
      )}
      {lines.length > 0 ? (
        <pre className="px-3 py-2 text-sm break-words whitespace-pre-wrap">{lines.join('\n')}</pre>
      ) : (
        <Remark>{message || 'It gave no message and no output.'}</Remark>
      )}
    </Pane>
  );
}
