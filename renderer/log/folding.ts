import type { LogGroupView } from '../../main/model/views/builds/log.ts';

interface Fold {
  /** The row of the group's title, which stays in view. */
  readonly row: number;
  /** Where the title stands among the rows that are shown. */
  readonly index: number;
  readonly hidden: number;
}

/** Maps between the rows of a log and their indexes among those that folded groups leave in view. */
export class Folding {
  /** How many rows are shown. */
  readonly count: number;
  readonly #folds: Fold[] = [];

  /** The groups are in order, and may reach beyond the `rows` that have been read. */
  constructor(rows: number, folded: readonly LogGroupView[]) {
    let hiddenBefore = 0;
    for (const { first, last } of folded.filter((group) => group.first < rows)) {
      const hidden = Math.min(last ?? rows, rows - 1) - first;
      this.#folds.push({ row: first, index: first - hiddenBefore, hidden });
      hiddenBefore += hidden;
    }
    this.count = rows - hiddenBefore;
  }

  rowAt(index: number): number {
    const fold = this.#folds.findLast((each) => each.index < index);
    return fold ? fold.row + fold.hidden + (index - fold.index) : index;
  }

  /** A hidden row gives the index of its group's title. */
  indexOf(row: number): number {
    const fold = this.#folds.findLast((each) => each.row < row);
    return fold ? fold.index + Math.max(0, row - fold.row - fold.hidden) : row;
  }
}

/** The group of which a row is the title or a line. */
export function groupAt(groups: readonly LogGroupView[], row: number): LogGroupView | undefined {
  const group = groups.findLast(({ first }) => first <= row);
  return group && row <= (group.last ?? Infinity) ? group : undefined;
}
