import { parseMarker } from '../../../agent/protocol/log-markers.ts';
import type { LogRow } from '../../model/views/builds/log.ts';

// eslint-disable-next-line no-control-regex -- A row begins with the escape codes of the current colours.
const LEADING_STYLE = /^\u001b\[[\d;:]*m/;

/** Turns the marker of a workflow command, in a row of a job's log, into a field. */
export function presentMarker(row: LogRow): LogRow {
  const marker = row.stream === 'header' ? undefined : parseMarker(row.text.replace(LEADING_STYLE, ''));
  if (!marker) return row;
  return {
    ...row,
    marker: marker.kind,
    text: marker.place ? `${marker.place}: ${marker.text}` : marker.text,
  };
}
