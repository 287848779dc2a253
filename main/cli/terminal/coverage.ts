import { styleText } from 'node:util';
import { buildParams, type Client } from '../../client/client.ts';
import { buildLabel } from '../../model/build-label.ts';
import type { BuildsetView } from '../../model/views/builds/build.ts';
import type { ChangedFile, CoverageView, LineCounts } from '../../model/views/results/coverage.ts';
import type { BuildReference } from '../../model/views/fields.ts';
import { clip } from '../../text/clip.ts';
import { percentInWords } from '../../text/percent.ts';
import { plural } from '../../text/plural.ts';
import { plain } from './output.ts';

export type BuildCoverage = BuildReference & CoverageView;

const LISTED_LINES = 30;
const MAX_CODE_LENGTH = 120;

export async function fetchCoverage(
  client: Client,
  build: BuildReference,
  files?: number,
): Promise<BuildCoverage> {
  const view = await client.get('/builders/:name/builds/:number/coverage', {
    params: buildParams(build),
    query: { files, diff: 'true' },
  });
  return { builder: build.builder, number: build.number, ...view };
}

/** Fetches the coverage of each of a build set's builds that has any, without the list of all files. */
export function fetchCoverages(client: Client, { builds }: BuildsetView): Promise<BuildCoverage[]> {
  return Promise.all(
    builds.filter(({ coverage }) => coverage).map((build) => fetchCoverage(client, build, 0)),
  );
}

/** Consecutive builds with the same uncovered lines, which is usual in a matrix, share one list of those lines. */
export function coveragesText(coverages: readonly BuildCoverage[]): string {
  const lists = coverages.map((coverage) => uncoveredText(coverage, LISTED_LINES));
  return coverages
    .flatMap((coverage, index) => [headline(coverage), lists[index] === lists[index + 1] ? '' : lists[index]])
    .filter(Boolean)
    .join('\n');
}

/** The total, and every changed line that did not run. */
export function coverageText(coverage: BuildCoverage): string {
  return [headline(coverage), uncoveredText(coverage, Infinity)].filter(Boolean).join('\n');
}

export function percentOf({ lines, covered }: LineCounts): number {
  return (100 * covered) / lines;
}

function headline(coverage: BuildCoverage): string {
  const { baseline, changed } = coverage;
  const change = baseline && Number((percentOf(coverage) - percentOf(baseline)).toFixed(2));
  return [
    `${styleText('bold', `Coverage of ${buildLabel(coverage)}`)}: ${percentInWords(percentOf(coverage))}`,
    ` of ${plural(coverage.lines, 'line')}`,
    baseline && (change ? `, ${change > 0 ? 'up' : 'down'} ${Math.abs(change)} from` : ', as in'),
    baseline && ` #${baseline.number}`,
    changed?.lines ? `. Tests ran ${changed.covered} of ${plural(changed.lines, 'changed line')}.` : '.',
  ].join('');
}

function uncoveredText({ changed }: BuildCoverage, limit: number): string {
  const lines = (changed?.files ?? []).flatMap((file) => {
    const code = addedLines(file);
    return file.uncoveredLines.map((number) => ({
      place: `${plain(file.path)}:${number}`,
      code: code.get(number),
    }));
  });
  const listed = lines.slice(0, limit);
  const width = listed.reduce((widest, { place }) => Math.max(widest, place.length), 0);
  return [
    ...(lines.length > 0 ? ['  Not covered:'] : []),
    ...listed.map(({ place, code = '' }) =>
      `    ${styleText('red', place.padEnd(width))}  ${clip(plain(code).trim(), MAX_CODE_LENGTH)}`.trimEnd(),
    ),
    ...(lines.length > limit ? [`    and ${lines.length - limit} more: see "headrace coverage"`] : []),
    ...(changed?.truncated ? ['  The diff is too large, so only its beginning was read.'] : []),
  ].join('\n');
}

/** The text of each added line, by its number. */
function addedLines({ diff = '' }: ChangedFile): Map<number, string> {
  const added = new Map<number, string>();
  let next = 0;
  for (const line of diff.split('\n')) {
    if (line.startsWith('@@')) next = Number(/\+(\d+)/.exec(line)?.[1]);
    else if (line.startsWith('+')) added.set(next++, line.slice(1));
    else if (!/^[-\\]/.test(line)) next += 1;
  }
  return added;
}
