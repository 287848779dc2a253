import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import type * as problem from '../../main/model/problem.ts';
import type { ProblemView } from '../../main/model/views/results/problem.ts';
import { call } from '../api/http.ts';
import { ConfirmButton } from '../commands/confirm-button.tsx';
import { plural } from '../format/text.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Button } from '../ui/button.tsx';
import type { Column } from '../ui/table.tsx';
import { subjectName } from './subject.tsx';

const MAX_DISMISSED: typeof problem.MAX_DISMISSED = 1000;

/** The problems of a list that are ticked. One that leaves the list leaves the selection too. */
interface Selection {
  listed: ProblemView[];
  ids: number[];
  set: (problems: ProblemView[], isTicked: boolean) => void;
}

export function useSelection(name: string, listed: ProblemView[]): Selection {
  const [ticked, setTicked] = useKeptState<ReadonlySet<number>>(name, new Set());
  return {
    listed,
    ids: listed.flatMap(({ id }) => (ticked.has(id) ? id : [])),
    set(problems, isTicked) {
      const ids = new Set(problems.map(({ id }) => id));
      setTicked(new Set(isTicked ? [...ticked, ...ids] : [...ticked].filter((id) => !ids.has(id))));
    },
  };
}

/** For a table in which each row has the problems of one cause. */
export function tickColumn({ ids, set }: Selection): Column<[ProblemView, ...ProblemView[]]> {
  return {
    heading: 'Selected',
    width: 'w-11',
    kind: 'actions',
    cell: (problems) => {
      const [first, ...others] = problems;
      const count = problems.filter(({ id }) => ids.includes(id)).length;
      return (
        <input
          type="checkbox"
          aria-label={`Select ${subjectName(first)} on ${first.builder}${others.length > 0 ? ` and ${others.length} more` : ''}`}
          checked={count === problems.length}
          ref={(box) => {
            if (box) box.indeterminate = count > 0 && count < problems.length;
          }}
          onChange={({ target }) => set(problems, target.checked)}
          className="block size-3.5 cursor-pointer accent-accent"
        />
      );
    },
  };
}

export function DismissBar({ selection: { listed, ids, set } }: { selection: Selection }): ReactNode {
  if (ids.length === 0) return null;
  const chosen = plural(ids.length, 'problem');
  async function dismiss(): Promise<void> {
    for (let from = 0; from < ids.length; from += MAX_DISMISSED)
      await call('POST /problems/dismiss', { body: { problems: ids.slice(from, from + MAX_DISMISSED) } });
  }
  return (
    <div className="sticky bottom-0 mt-auto flex h-11 shrink-0 items-center gap-1.5 border-t bg-canvas px-5">
      <span role="status" className="mr-auto font-medium">
        {chosen} selected
      </span>
      {ids.length < listed.length && (
        <Button variant="quiet" onClick={() => set(listed, true)}>
          Select all {listed.length.toLocaleString('en')}
        </Button>
      )}
      <Button variant="quiet" onClick={() => set(listed, false)}>
        Select none
      </Button>
      <ConfirmButton
        needs="force"
        icon={Check}
        label={`Dismiss ${chosen}`}
        question={`Dismiss ${chosen}?`}
        consequence="This is for problems that no build will resolve, such as those of skipped tests. If one fails again, a new problem opens."
        confirm="Dismiss"
        run={dismiss}
      >
        Dismiss
      </ConfirmButton>
    </div>
  );
}
