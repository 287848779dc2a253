import type { LogGroupView } from '../../main/model/views/builds/log.ts';
import { useKeptState } from '../history/use-kept-state.ts';
import { Folding } from './folding.ts';
import { formatLines, type Lines } from './lines.ts';

/** Whether a group is open, by the row of its title. */
type Choices = ReadonlyMap<number, boolean>;

export interface Folds {
  folding: Folding;
  isOpen: (group: LogGroupView) => boolean;
  /** Gives the folding that the next render will have. */
  setOpen: (groups: readonly LogGroupView[], isOpen: boolean) => Folding;
  /** Opens the groups that hide any of these lines. */
  uncover: (lines: Lines) => Folding;
}

/** Which groups of a log are open: those with an error or a marked line, those seen running, and those of the user's choice. */
export function useFolds(
  name: string,
  rows: number,
  groups: readonly LogGroupView[],
  marked: Lines | undefined,
): Folds {
  const hiding = (lines?: Lines): LogGroupView[] =>
    groups.filter(
      ({ first, last }) => lines && first + 1 < lines.last && lines.first <= (last ?? Infinity) + 1,
    );
  const [choices, setChoices] = useKeptState(`folds of ${name}`, () =>
    chosen(new Map(), hiding(marked), true),
  );

  const mark = marked && formatLines(marked);
  const [uncovered, setUncovered] = useKeptState(`uncovered in ${name}`, mark);
  // A group stays open when it ends, so that lines do not vanish while they are being read.
  const running = groups.filter(({ first, last }) => last === null && !choices.has(first));
  if (mark !== uncovered) {
    setUncovered(mark);
    setChoices(chosen(choices, hiding(marked), true));
  } else if (running.length > 0) setChoices(chosen(choices, running, true));

  const foldingOf = (made: Choices): Folding =>
    new Folding(
      rows,
      groups.filter((group) => !isOpenBy(made, group)),
    );
  function setOpen(which: readonly LogGroupView[], isOpen: boolean): Folding {
    const next = chosen(choices, which, isOpen);
    setChoices(next);
    return foldingOf(next);
  }
  return {
    folding: foldingOf(choices),
    isOpen: (group) => isOpenBy(choices, group),
    setOpen,
    uncover: (lines) => setOpen(hiding(lines), true),
  };
}

function chosen(choices: Choices, groups: readonly LogGroupView[], isOpen: boolean): Choices {
  return new Map([...choices, ...groups.map(({ first }) => [first, isOpen] as const)]);
}

function isOpenBy(choices: Choices, { first, hasError }: LogGroupView): boolean {
  return choices.get(first) ?? hasError;
}
