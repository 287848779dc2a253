import { ScanSearch, Square } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import { call } from '../api/http.ts';
import { CommandButton } from '../commands/command-button.tsx';
import { FileDiffs } from '../diff/file-diffs.tsx';
import { plural } from '../format/text.ts';
import { Badge } from '../ui/badge.tsx';
import { Loaded } from '../ui/loaded.tsx';
import { StatusIcon } from '../ui/status.tsx';
import { CommitLine } from './commit-line.tsx';
import { Pane, Remark } from './pane.tsx';
import { useCulpritDiff } from './queries.ts';

/** The culprit with its diff, or else the suspects and the search among them. */
export function Cause({ problem }: { problem: ProblemView }): ReactNode {
  const { id, culprit, suspects, suspectCount, bisection } = problem;
  const elsewhere = bisection?.builder === problem.builder ? undefined : bisection?.builder;
  if (culprit) {
    return (
      <Pane
        label="Culprit"
        detail={<CommitLine repository={problem.repository} commit={culprit} />}
        action={elsewhere && <BisectButton problem={problem} />}
      >
        {elsewhere && <Remark>It was found on {elsewhere}, which has the same failure.</Remark>}
        <CulpritDiff id={id} />
      </Pane>
    );
  }
  const unlisted = suspectCount - suspects.length;
  return (
    <Pane
      label={suspectCount > 0 ? plural(suspectCount, 'suspect') : 'No suspects'}
      detail={bisection?.state === 'running' && <Bisecting />}
      action={<BisectButton problem={problem} />}
    >
      {(bisection ?? suspectCount === 0) && (
        <Remark>
          {elsewhere && `On ${elsewhere}: `}
          {bisection?.note ?? whyNone(problem)}
        </Remark>
      )}
      <ul className="flex flex-col gap-1 px-3 py-2 empty:hidden">
        {suspects.map((commit, index) => (
          <li key={index}>
            <CommitLine repository={problem.repository} commit={commit} />
          </li>
        ))}
        {unlisted > 0 && <li className="text-sm text-muted">and {unlisted.toLocaleString('en')} more</li>}
      </ul>
    </Pane>
  );
}

export function Bisecting(): ReactNode {
  return (
    <Badge tone="active">
      <StatusIcon status="running" size={12} />
      bisecting
    </Badge>
  );
}

function whyNone({ flaky, lastGoodBuild }: ProblemView): string {
  if (flaky) return 'It is flaky, so no commit is blamed.';
  if (lastGoodBuild === null) return 'No earlier build passed it, so there is nothing to compare with.';
  return `No new commit is known since #${lastGoodBuild}, which passed.`;
}

function BisectButton({
  problem: { id, builder, bisection, canBisect },
}: {
  problem: ProblemView;
}): ReactNode {
  if (bisection?.state === 'running') {
    return (
      <CommandButton
        needs="force"
        run={() => call('POST /problems/:id/stop', { params: { id } })}
        icon={Square}
        variant="quiet"
      >
        Stop bisecting
      </CommandButton>
    );
  }
  return (
    canBisect && (
      <CommandButton
        needs="force"
        run={() => call('POST /problems/:id/bisect', { params: { id } })}
        icon={ScanSearch}
      >
        {!bisection ? 'Bisect' : bisection.builder === builder ? 'Bisect again' : 'Bisect here'}
      </CommandButton>
    )
  );
}

function CulpritDiff({ id }: { id: number }): ReactNode {
  return (
    <Loaded query={useCulpritDiff(id)}>
      {({ diff, truncated }) => (
        <div className="w-max min-w-full">
          <FileDiffs diff={diff} />
          {truncated && <Remark>The rest is too large to show.</Remark>}
          {diff === '' && <Remark>It changes no file.</Remark>}
        </div>
      )}
    </Loaded>
  );
}
