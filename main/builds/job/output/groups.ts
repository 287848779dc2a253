import type { Marker } from '../../../../agent/protocol/log-markers.ts';
import { type LogGroup, MAX_GROUPS } from '../../../store/logs/groups.ts';
import { errorSearch } from '../../../store/logs/search.ts';
import type { Line } from '../../../sdk/step.ts';

/** Finds the groups in the output of one process. As on GitHub, they do not nest: each ends the one before it. */
export class Groups {
  private open: LogGroup | undefined;
  private readonly unsaved = new Set<LogGroup>();
  private lastRow = 0;
  private count = 0;

  constructor(private readonly store: (groups: LogGroup[]) => void) {}

  read({ text, row }: Line, marker: Marker | undefined, isError: boolean): void {
    if (marker?.kind === 'group') {
      this.close(row - 1);
      if (++this.count <= MAX_GROUPS)
        this.unsaved.add((this.open = { first: row, last: null, hasError: false }));
    } else if (marker?.kind === 'endgroup') this.close(row);
    else if (this.open?.hasError === false && (isError || errorSearch.pattern.test(text))) this.markError();
    this.lastRow = Math.max(this.lastRow, row);
  }

  save(): void {
    if (this.unsaved.size > 0) this.store([...this.unsaved]);
    this.unsaved.clear();
  }

  /** If the process failed, the group that is still open is marked as having an error, whatever its lines say. */
  end(hasFailed: boolean): void {
    if (hasFailed) this.markError();
    this.close(this.lastRow);
    this.save();
  }

  private markError(): void {
    if (this.open) this.unsaved.add(Object.assign(this.open, { hasError: true }));
  }

  private close(last: number): void {
    if (this.open) this.unsaved.add(Object.assign(this.open, { last }));
    this.open = undefined;
  }
}
