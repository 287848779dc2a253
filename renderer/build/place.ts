import { useSearchParams } from 'wouter';
import type { BuildReference } from '../../main/model/views/fields.ts';
import { buildPath, withQuery } from '../api/paths.ts';
import { formatLines, oneLine, parseLines, type Lines } from '../log/lines.ts';

export const MAIN_LOG = 'stdio';

/** What the page of a build shows. It is in the URL, so that it can be linked to and gone back to. */
interface Place {
  tab?: string;
  step?: string;
  log?: string;
  lines?: Lines;
}

export function usePlace(): Place {
  const [search] = useSearchParams();
  const [tab, step, log] = ['tab', 'step', 'log'].map((name) => search.get(name) ?? undefined);
  return { tab, step, log, lines: parseLines(search.get('line')) };
}

export function placePath(build: BuildReference, { tab, step, log, lines }: Place): string {
  return withQuery(buildPath(build), {
    tab,
    step,
    log: log === MAIN_LOG ? null : log,
    line: lines && formatLines(lines),
  });
}

/** The screen that shows the log line of a test or a diagnostic. */
export function findingPath(
  build: BuildReference,
  { step, row }: { step: string; row: number | null },
): string {
  return placePath(build, { step, lines: row === null ? undefined : oneLine(row + 1) });
}
