import type { Marker } from '../../../../agent/protocol/log-markers.ts';
import { type Diagnostic, severities } from '../../../model/findings.ts';

const PLACE = /^(.+?)(?::(\d+))?(?::(\d+))?$/;
/** This only bounds memory, since a diagnostic is cut shorter still when it is stored. */
const MAX_MESSAGE_LENGTH = 8 * 1024;

/** Makes diagnostics of the markers that `::error::`, `::warning::` and `::notice::` leave in a log. */
export class Annotations {
  /** A diagnostic that is waiting for the remaining lines of its message. */
  private pending: Diagnostic | undefined;

  constructor(private readonly add: (diagnostic: Diagnostic) => void) {}

  /** Must be called for every line, since a line without a marker ends the pending message. */
  read(marker: Marker | undefined, row: number): void {
    if (marker?.kind === 'more' && this.pending) {
      const message = `${this.pending.message}\n${marker.text}`.slice(0, MAX_MESSAGE_LENGTH);
      this.pending = { ...this.pending, message };
      return;
    }
    this.end();
    const severity = marker && severities.find((each) => each === marker.kind);
    if (!severity) return;
    const [, file, ...numbers] = PLACE.exec(marker.place ?? '') ?? [];
    const [line, column] = numbers.map((digits) => Number(digits) || undefined);
    this.pending = { severity, message: marker.text, file, line, column, row };
  }

  end(): void {
    if (this.pending) this.add(this.pending);
    this.pending = undefined;
  }
}
