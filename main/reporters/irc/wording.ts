import { buildLabel } from '../../model/build-label.ts';
import type { BuildInProgress, Standing } from '../../sdk/controls.ts';
import { type Report } from '../../sdk/report.ts';
import { clip } from '../../text/clip.ts';
import { roundedInWords } from '../../text/durations.ts';
import { type Digest, digestOf, type Section } from '../digest.ts';

const MAX_SUMMARY = 120;
const MAX_ITEMS = 3;
const MAX_ITEM = 70;
/** A report that has waited longer than this says how long. */
export const LATE_MS = 5 * 60_000;

/** One line, and for a failure another for each list that helps to explain it. */
export function announcementOf(report: Report, now: number): string[] {
  const { headline, summary, facts, url, tone, sections } = digestOf(report);
  const age = now - Date.parse(report.at);
  const when = age > LATE_MS ? ` ${roundedInWords(age)} ago` : '';
  const gist =
    report.kind === 'culprit' || report.kind === 'missing'
      ? facts.map(factInWords).join(', ')
      : clip(summary, MAX_SUMMARY);
  const why = gist && `: ${gist}`;
  return [`${headline}${when}${why} - ${url}`, ...(tone === 'bad' ? sections.flatMap(listInWords) : [])];
}

function factInWords([label, value]: Digest['facts'][number]): string {
  return `${label.toLowerCase()} ${clip(value, MAX_SUMMARY)}`;
}

function listInWords(section: Section): string[] {
  if (section.kind !== 'list') return [];
  const items = section.items
    .slice(0, MAX_ITEMS)
    .map(({ text, detail }) => clip(text, MAX_ITEM) + (detail ? ` (${clip(detail, MAX_ITEM / 2)})` : ''));
  const rest = section.total - items.length;
  return [`${section.title}: ${items.join('; ')}${rest > 0 ? `; and ${rest} more` : ''}`];
}

export function statusInWords(
  builder: string,
  { obstacle, queued, running, last }: Standing,
  now: number,
): string {
  const doing = running.map((build) => `building ${progressInWords(build, now)}`);
  const states = [...doing, ...(obstacle ? [obstacle] : doing.length === 0 ? ['idle'] : [])];
  if (queued > 0) states.push(`${queued} queued`);
  if (last)
    states.push(`last build #${last.number}: ${last.result}, ${roundedInWords(now - last.finishedAt)} ago`);
  return `${builder}: ${states.join('; ')}`;
}

export function progressInWords({ number, step, startedAt, eta }: BuildInProgress, now: number): string {
  const time =
    eta !== null && eta > now
      ? `about ${roundedInWords(eta - now)} left`
      : `${roundedInWords(now - startedAt)} so far`;
  return `#${number} (${[clip(step, MAX_ITEM), time].filter(Boolean).join(', ')})`;
}

export function lastInWords(builder: string, { last }: Standing, now: number): string {
  if (!last) return `${builder} has finished no build yet.`;
  const where = last.branch === null ? '' : ` on ${clip(last.branch, MAX_ITEM)}`;
  const why = last.text ? ` (${clip(last.text, MAX_SUMMARY)})` : '';
  return `${buildLabel({ builder, number: last.number })}${where}: ${last.result}${why}, ${roundedInWords(now - last.finishedAt)} ago - ${last.url}`;
}
