/** `more` carries a further line of the error, warning or notice before it. */
export const markerKinds = ['group', 'endgroup', 'error', 'warning', 'notice', 'debug', 'more'] as const;

/** A line that a workflow command leaves in a job's log, such as `##[error src/a.c:3:5] Oops`. It is a stored format. */
export interface Marker {
  readonly kind: (typeof markerKinds)[number];
  /** A file, which `:line` and `:column` may follow. */
  readonly place?: string;
  readonly text: string;
}

export const MARKER_START = '##[';

const MARKER = new RegExp(String.raw`^##\[(${markerKinds.join('|')})(?: (.+?))?\](?: (.*))?$`, 's');

export function formatMarker({ kind, place, text }: Marker): string {
  return `${MARKER_START}${kind}${place ? ` ${place}` : ''}]${text && ` ${text}`}`;
}

export function parseMarker(line: string): Marker | undefined {
  const match = line.startsWith(MARKER_START) && MARKER.exec(line);
  return match ? { kind: match[1] as Marker['kind'], place: match[2], text: match[3] ?? '' } : undefined;
}
